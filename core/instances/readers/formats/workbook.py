"""Excel workbooks, through python-calamine. In a replay, several sheets are several periods."""

import io
import re
import zipfile
from functools import lru_cache
from typing import Any

import python_calamine as calamine

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_CELLS, quoted, refusal, warn
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.notation import is_measure, is_value
from antjam.core.instances.readers.table import Part, Table

_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,8})(\d{1,12})[^>/]*>""")
_UNSAVED_FORMULA = re.compile(rb'(<c r="\w+")(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ERROR_CELL = re.compile(rb"""(\st=["'])e(["'][^<>]*>)""")


def read_workbook(place: str, data: bytes, hints: Hints) -> list[Part]:
    every = _sheets(place, data)
    sheets = {name: table for name, table in every.items() if _has_data(table)}
    if not sheets:
        raise InputError(f"{place}: no visible sheet has rows of numbers")
    are_periods, facts = hints.for_replay and "sheet" not in hints.columns, []
    if are_periods and (left := ", ".join(quoted(name) for name in every if name not in sheets)):
        warn(place, f"no period is taken from the sheet {left}: hidden, or without numbers")
        facts.append(f"sheet {left} skipped")
    if are_periods and len(sheets) > 1:
        return [Part(table.place, table, facts, name) for name, table in sheets.items()]
    name = hints.chosen(place, sheets, "sheet", "sheet")
    return [Part(sheets[name].place, sheets[name], [f"sheet {quoted(name)}", *facts])]


def _sheets(place: str, data: bytes) -> dict[str, Table]:
    def table(about: Any) -> Table:
        is_visible = about.visible == calamine.SheetVisibleEnum.Visible
        sheet = book.get_sheet_by_name(about.name) if is_visible else None
        rows, margin = (sheet.iter_rows, sheet.start[1]) if sheet and sheet.start else (tuple, 0)
        return Table(f"{place}, sheet {quoted(about.name)}", rows, margin)

    try:
        book = calamine.CalamineWorkbook.from_filelike(_prepared(place, data))
        kind = calamine.SheetTypeEnum.WorkSheet
        return {about.name: table(about) for about in book.sheets_metadata if about.typ == kind}
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and calamine share no narrower class
        raise InputError(f"{place}: the workbook is damaged ({error}); save it again") from None


def _prepared(place: str, data: bytes) -> io.BytesIO:
    """calamine gives errors and unsaved formulas as empty, and holds the rectangle of all cells."""
    cells, prepared = 0, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(prepared, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            xml, width, height = archive.read(name), 0, 0
            for letters, row in map(re.Match.groups, _FILLED_CELL.finditer(xml)):
                width, height = max(width, _column_number(letters)), max(height, int(row))
            if (cells := cells + width * height) > MAX_CELLS:
                fault = f"a sheet reaches row {height:,} and column {width:,}"
                way_out = f"delete what lies far off, as the limit is {MAX_CELLS:,} cells in all"
                raise refusal(place, fault, way_out)
            xml = _UNSAVED_FORMULA.sub(rb'\1 t="str"><v>#UNSAVED!</v></c>', xml)
            copy.writestr(name, _ERROR_CELL.sub(rb"\1str\2", xml))
    prepared.seek(0)
    return prepared


@lru_cache(2**14)
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1]))


def _has_data(table: Table) -> bool:
    """A sheet of notes is no rival of the one with the table."""
    rows = (row.cells for row in table.sample)
    return sum(any(map(is_value, cells)) or any(map(is_measure, cells[2:])) for cells in rows) >= 2
