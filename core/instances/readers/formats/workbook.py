"""Excel workbooks, through python-calamine. In a replay, several sheets are several periods."""

import io
import re
import zipfile
from typing import Any

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_CELLS, quoted
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.degrees import is_angle
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret
from antjam.core.instances.readers.notation import is_number
from antjam.core.instances.readers.stack import stacked
from antjam.core.instances.readers.table import Table

_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["'][^>/]*>""")
_CHUNK = 2**22


def read_workbook(place: str, data: bytes, hints: Hints) -> Problem:
    sheets = {name: table for name, table in _sheets(place, data).items() if _has_data(table)}
    if not sheets:
        raise InputError(f"{place}: no visible sheet has rows of numbers")
    if hints.for_replay and len(sheets) > 1 and "sheet" not in hints.columns:
        return stacked([(t.place, name, interpret(t, hints)) for name, t in sheets.items()])
    name, table = hints.chosen(place, sheets, "sheet", "sheet")
    problem = interpret(table, hints)
    return problem._replace(facts=(f"sheet {quoted(name)}", *problem.facts))


def _sheets(place: str, data: bytes) -> dict[str, Table]:
    import python_calamine as calamine

    def table(sheet: Any) -> Table:
        def rows() -> Any:
            return sheet.iter_rows() if sheet.height else ()

        return Table(f"{place}, sheet {quoted(sheet.name)}", rows)

    try:
        _check_extent(place, data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            about.name: table(book.get_sheet_by_name(about.name))
            for about in book.sheets_metadata
            if about.visible == calamine.SheetVisibleEnum.Visible
            and about.typ == calamine.SheetTypeEnum.WorkSheet
        }
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and calamine share no narrower class
        raise InputError(f"{place}: the workbook is damaged ({error}); save it again") from None


def _check_extent(place: str, data: bytes) -> None:
    """calamine holds the whole rectangle round the filled cells, however few they are."""
    cells = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            width, height, rest = 0, 0, b""
            with archive.open(name) as file:
                while chunk := file.read(_CHUNK):
                    if found := _FILLED_CELL.findall(rest + chunk):
                        letters, numbers = zip(*found, strict=True)
                        width = max(width, *map(_column_number, set(letters)))
                        height = max(height, *(int(number[:12]) for number in set(numbers)))
                    rest = chunk[-200:]
            if (cells := cells + width * height) > MAX_CELLS:
                raise InputError(
                    f"{place}: a sheet reaches row {height:,} and column {width:,}, and the limit "
                    f"is {MAX_CELLS:,} cells in all; delete what lies far from the table"
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters[:8].upper()[::-1]))


def _has_data(table: Table) -> bool:
    """A sheet of notes is no rival of the one with the table."""
    rows = (any(is_number(c) or is_angle(c) for c in row.cells) for row in table.sample)
    return sum(rows) >= 2
