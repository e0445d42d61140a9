"""Cities from a table of coordinates. Every row below the header is a city or an error."""

import warnings
from collections.abc import Sequence
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError, InputWarning
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import (
    MAX_CITIES,
    check_coordinates,
    check_size,
    quoted,
    too_many_cities,
)
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers import degrees, words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.evidence import Evidence, Fit, skipped
from antjam.core.instances.readers.layouts.header import Layout, find_layout, named_header
from antjam.core.instances.readers.notation import counts_up, decimal_mark, is_number, to_numbers
from antjam.core.instances.readers.table import Row, Table

_MOST_ROWS = MAX_CITIES + 1000


def fit(table: Table, hints: Hints) -> Fit:
    read = partial(_read, table, hints)
    if named_header(table) is not None:
        return Fit(Evidence.NAMES, read, "coordinates")
    last = table.sample[-3:]
    has_ids = len(last[-1].cells) == 3 and counts_up([row.cells[0] for row in last])
    return Fit(Evidence.SHAPE if has_ids else Evidence.POSSIBLE, read, "ids with x and y")


def _read(table: Table, hints: Hints) -> Problem:
    """Read x and y (and z), or latitude and longitude."""
    layout = find_layout(table, hints)
    rows, passed = _city_rows(table, layout)
    check_size(table.place, len(rows), matrix=False)
    is_globe = "latitude" in layout.columns
    cells = {axis: _cells(rows, axis, column) for axis, column in layout.columns.items()}
    points = _points(table, layout, rows, cells)
    if _ends_with_totals(table, rows[-2:], points):
        points, rows, passed = points[:-1], rows[:-1], passed + 1
        check_size(table.place, len(points), matrix=False)

    def locate(city: int, axis: int) -> tuple[str, str]:
        return f"{table.at(rows[city].line)}: city {city + 1}", list(cells.values())[axis][city]

    check_coordinates(points, locate, degrees=is_globe)
    if layout.stated_count not in (None, len(points)):
        raise InputError(
            f"{table.place}: the lone number {layout.stated_count} above the cities is not their "
            f"count, {len(points)}; complete that row, or remove it"
        )
    if not hints.columns.keys() & layout.columns.keys():
        _check_meaning(table, hints, layout, points, rows[0])
    titles = (
        quoted(layout.names[c]) if layout.names else f"column {c + 1}"
        for c in layout.columns.values()
    )
    axes = ", ".join(map(" ".join, zip(layout.columns, titles, strict=True)))
    names = _names(rows, layout, hints.located(table)[1].get("name"))
    rule = Rule.GREAT_CIRCLE if is_globe else Rule.EXACT
    return Problem(rule, points, None, names, (axes, *skipped(passed)))


def _city_rows(table: Table, layout: Layout) -> tuple[list[Row], int]:
    """Return the rows of the cities, and how many others there are beside the header."""
    rows: list[Row] = []
    passed = -bool(layout.names) - (layout.stated_count is not None)
    for row in islice(table, _MOST_ROWS):
        cells = [row.cell(column) for column in layout.columns.values()]
        is_units = not rows and any(cells) and all(map(words.is_unit, cells))
        if row.line < layout.first_line or row.is_comment or is_units:
            passed += 1
        else:
            _check_alignment(table, row, layout, rows)
            rows.append(row)
    if len(rows) > MAX_CITIES + 1 or len(rows) + passed >= _MOST_ROWS - 2:
        raise too_many_cities(table.place, f"more than {MAX_CITIES:,} rows")
    return rows, passed


def _cells(rows: list[Row], axis: str, column: int) -> list[str]:
    """A hemisphere may stand in a column of its own, behind its degrees."""
    cells = [row.cell(column) for row in rows]
    if len(axis) > 1 and all(degrees.is_hemisphere(row.cell(column + 1), axis) for row in rows):
        return [f"{cell} {row.cell(column + 1)}" for cell, row in zip(cells, rows, strict=True)]
    return cells


def _points(
    table: Table, layout: Layout, rows: list[Row], cells: dict[str, list[str]]
) -> NDArray[np.float64]:
    is_globe = "latitude" in cells
    by_row = list(map("\n".join, zip(*cells.values(), strict=True)))
    mark = decimal_mark(by_row, table.separator, lambda r: table.at(rows[r].line), degrees=is_globe)
    columns = []
    for axis, own in cells.items():
        values = to_numbers("\n".join(own), mark)
        worded = [at for at in np.flatnonzero(np.isnan(values)) if not is_number(own[at])]
        if is_globe and worded:
            o = degrees.meaning_of_o(own, Row(0, layout.names).cell(layout.columns[axis]))
            if o is None:
                raise InputError(
                    f"{table.at(rows[worded[0]].line)}: the O in {quoted(own[worded[0]])} may mean "
                    "east or west; write E or W"
                )
            values[worded] = degrees.to_degrees([own[at] for at in worded], axis, o)
        columns.append(values)
    return np.column_stack(columns)


def _check_meaning(
    table: Table, hints: Hints, layout: Layout, points: NDArray[np.float64], first: Row
) -> None:
    """Refuse columns that may be degrees as well as lengths, and warn of unknown ones."""
    columns = list(layout.columns.values())[:2]
    is_plane, is_marked = "x" in layout.columns, degrees.is_angle(first.cell(columns[0]))
    if not (layout.doubt or (is_plane and is_marked)):
        return
    one, other = (layout.names[column] if layout.names else column + 1 for column in columns)
    both = f"{quoted(str(one))} and {quoted(str(other))}"
    place = f"{table.at(max(layout.first_line - 1, 1))}: the columns {both}"
    reach, has_fractions = np.abs(points[:, :2]).max(axis=0), (points % 1).any()
    may_be_degrees = is_marked or (reach.min() <= 90 and reach.max() <= 180 and has_fractions)
    if is_plane == bool(may_be_degrees) and layout.doubt != "unknown, as R writes":
        raise InputError(
            f"{place} may be degrees or plain coordinates; name them latitude and longitude, or x "
            f"and y, or write {hints.override(latitude=one, longitude=other)} or "
            f"{hints.override(x=one, y=other)}"
        )
    if is_plane:
        note = (
            f"{place} are taken as x and y; to confirm that, write {hints.override(x=one, y=other)}"
        )
        warnings.warn(note, InputWarning, stacklevel=1)


def _names(rows: list[Row], layout: Layout, given: int | None) -> tuple[str, ...]:
    """Take the first column that tells all cities apart: of names, of other words, or of ids."""
    header = Row(0, layout.names)
    others = [c for c in range(min(layout.width, 50)) if c not in layout.columns.values()]
    worded = [column for column in others if not is_number(rows[0].cell(column))]
    named = [column for column in others if words.is_naming(header.cell(column))]
    ids = [c for c in others if words.is_numbering(header.cell(c)) or not header.cell(c)]
    columns = [given] if given is not None else dict.fromkeys([*named, *worded, *ids])
    found = [tuple(row.cell(column) for row in rows) for column in columns]
    distinct = (names for names in found if len(set(names) - {""}) == len(rows))
    return next(distinct, found[0] if named or given is not None else ())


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
        if len(shorter.cells) > max(layout.columns.values()) > 1:
            raise InputError(
                f"{table.at(shorter.line)}: {len(shorter.cells)} cells, fewer than in the row "
                "beside it; fill the gap, or separate the cells by commas"
            )


def _ends_with_totals(table: Table, last: list[Row], points: NDArray[np.float64]) -> bool:
    """Say whether the last row sums up the others, and refuse one that only might."""
    previous, row = last
    label = next(filter(words.is_summary, row.cells), None)
    sums = points[:-1].sum(axis=0)
    adds_up = np.allclose(points[-1], sums, rtol=1e-6, atol=0.01) and np.abs(sums).max() > 1
    if adds_up and (label or (previous.cells[0] and not row.cells[0])):
        return True
    if label and label not in previous.cells and label.lower() != "all":
        raise InputError(
            f"{table.at(row.line)}: the row {quoted(label)} may be a summary or a city; "
            "remove it, or rename the city"
        )
    return False
