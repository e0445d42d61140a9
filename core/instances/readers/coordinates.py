"""Cities from a table of coordinates. Every row below the header is a city or an error."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import (
    MAX_CITIES,
    check_coordinates,
    check_size,
    quoted,
    too_many_cities,
)
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.columns import is_summary
from antjam.core.instances.readers.header import Layout, find_layout
from antjam.core.instances.readers.notation import decimal_mark, is_number, to_numbers
from antjam.core.instances.readers.table import Row, Table

_UNIT = re.compile(r"[(\[]?(|[kcm]?m|mi|ft|px|deg|°[NE]?|(kilo)?met(er|re)s|degrees|units?)[)\]]?")
_MOST_ROWS = MAX_CITIES + 1000


def read_coordinates(table: Table) -> Problem:
    """Read x and y (and z), or latitude and longitude."""
    layout = find_layout(table)
    rows, last = _city_rows(table, layout)
    check_size(table.place, len(rows), matrix=False)

    columns = ["\n".join(column) for column in zip(*(row.cells for row in rows), strict=True)]
    mark = decimal_mark(
        ["\n".join(row.cells) for row in rows],
        table.separator,
        lambda index: table.at(rows[index].line),
        degrees=layout.degrees,
    )
    points = np.column_stack([to_numbers(column, mark) for column in columns])
    if _ends_with_totals(table, last, points):
        points = points[:-1]
        check_size(table.place, len(points), matrix=False)

    def locate(city: int, axis: int) -> tuple[str, str]:
        return f"{table.at(rows[city].line)}: city {city + 1}", rows[city].cells[axis]

    check_coordinates(points, locate, degrees=layout.degrees)
    if layout.unknown_names and _may_be_degrees(points):
        raise InputError(
            f"{table.at(layout.first_line - 1)}: the columns {layout.unknown_names} may be degrees "
            "or plain coordinates; name them latitude and longitude, or x and y"
        )
    if layout.stated_count not in (None, len(points)):
        raise InputError(
            f"{table.place}: the lone number {layout.stated_count} above the cities is not their "
            f"count, {len(points)}; complete that row, or remove it"
        )
    return Problem(Rule.GREAT_CIRCLE if layout.degrees else Rule.EXACT, points)


def _city_rows(table: Table, layout: Layout) -> tuple[list[Row], list[Row]]:
    """Return each city's coordinates, and the whole of the last two rows."""
    rows: list[Row] = []
    last: list[Row] = []
    for row in islice((row for row in table if _is_city(row, layout)), _MOST_ROWS):
        cells = [row.cell(column) for column in layout.columns]
        if not rows and all(_UNIT.fullmatch(cell.lower()) for cell in cells) and any(cells):
            continue
        _check_alignment(table, row, layout, last)
        rows.append(Row(row.line, cells))
        last = [*last[-1:], row]
    if len(rows) > MAX_CITIES + 1:
        raise too_many_cities(table.place, f"more than {MAX_CITIES:,} rows")
    return rows, last


def _is_city(row: Row, layout: Layout) -> bool:
    is_comment = row.cells[0].startswith("#") and not any(map(is_number, row.cells))
    return row.line >= layout.first_line and not (is_comment and "#" not in row.cell(1))


def _check_alignment(table: Table, row: Row, layout: Layout, before: Sequence[Row]) -> None:
    """Refuse a row whose cells have slipped into other columns."""
    if len(row.cells) > layout.width:
        raise InputError(
            f"{table.at(row.line)}: {len(row.cells)} cells where {layout.width} are expected, the "
            f"last being {quoted(row.cells[-1])}; put quotes round a name or a number that holds "
            "the separator, and give every column a name"
        )
    if before and row.cells[0].startswith("#") != before[-1].cells[0].startswith("#"):
        marked = row if row.cells[0].startswith("#") else before[-1]
        if is_number(marked.cells[0].lstrip("# ")):
            raise InputError(
                f"{table.at(marked.line)}: {quoted(marked.cells[0])} may start a comment or a "
                "city; remove the row or the #"
            )
    # Without a separator to hold its place, a missing cell pulls the later ones to the left.
    if table.separator == " " and before and len(row.cells) != len(before[-1].cells):
        shorter = min(row, before[-1], key=lambda row: len(row.cells))
        if len(shorter.cells) > max(layout.columns) > 1:
            raise InputError(
                f"{table.at(shorter.line)}: {len(shorter.cells)} cells, fewer than in the row "
                "beside it; fill the gap, or separate the cells by commas"
            )


def _ends_with_totals(table: Table, last: list[Row], points: NDArray[np.float64]) -> bool:
    """Say whether the last row sums up the others, and refuse one that only might."""
    previous, row = last
    label = next(filter(is_summary, row.cells), None)
    sums = points[:-1].sum(axis=0)
    adds_up = np.allclose(points[-1], sums, rtol=1e-6, atol=0.01) and np.abs(sums).max() > 1
    if adds_up and (label or (previous.cells[0] and not row.cells[0])):
        return True
    if label and label not in previous.cells:
        raise InputError(
            f"{table.at(row.line)}: the row {quoted(label)} may be a summary or a city; "
            "remove it, or rename the city"
        )
    return False


def _may_be_degrees(points: NDArray[np.float64]) -> bool:
    reach = np.abs(points).max(axis=0)
    return bool(reach.min() <= 90 and reach.max() <= 180 and (points % 1).any())
