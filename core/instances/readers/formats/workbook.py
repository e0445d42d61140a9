"""Excel workbooks, through python-calamine. In a replay, several sheets are several periods."""

import io
import re
import warnings
import zipfile
from typing import Any

from antjam.core.errors import InputError, InputWarning
from antjam.core.instances.limits import MAX_CELLS, quoted
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.degrees import is_angle
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret
from antjam.core.instances.readers.notation import is_measure, is_number
from antjam.core.instances.readers.stack import stacked
from antjam.core.instances.readers.table import Table

_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]+)(\d+)["'][^>/]*>""")
_CHUNK = 2**22


def read_workbook(place: str, data: bytes, hints: Hints) -> Problem:
    every = _sheets(place, data)
    sheets = {name: table for name, table in every.items() if _has_data(table)}
    if not sheets:
        raise InputError(f"{place}: no visible sheet has rows of numbers")
    are_periods = hints.for_replay and "sheet" not in hints.columns
    if are_periods and len(sheets) > 1:
        problem = stacked([(t.place, name, interpret(t, hints)) for name, t in sheets.items()])
    else:
        name, table = hints.chosen(place, sheets, "sheet", "sheet")
        problem = interpret(table, hints)
        problem = problem._replace(facts=(f"sheet {quoted(name)}", *problem.facts))
    if are_periods and (left := ", ".join(quoted(name) for name in every if name not in sheets)):
        note = f"{place}: no period is taken from the sheet {left}: hidden, or without numbers"
        warnings.warn(note, InputWarning, stacklevel=1)
        return problem._replace(facts=(*problem.facts, f"sheet {left} skipped"))
    return problem


def _sheets(place: str, data: bytes) -> dict[str, Table]:
    import python_calamine as calamine

    def table(about: Any) -> Table:
        is_visible = about.visible == calamine.SheetVisibleEnum.Visible
        sheet = book.get_sheet_by_name(about.name) if is_visible else None
        rows = sheet.iter_rows if sheet and sheet.height else tuple
        return Table(f"{place}, sheet {quoted(about.name)}", rows)

    try:
        _check_extent(place, data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        kind = calamine.SheetTypeEnum.WorkSheet
        return {about.name: table(about) for about in book.sheets_metadata if about.typ == kind}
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
    timed = (any(map(is_measure, row.cells[2:])) for row in table.sample)
    return sum(rows) >= 2 or sum(timed) >= 2
