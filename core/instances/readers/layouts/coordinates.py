"""Cities from a table of coordinates. Every row below the header is a city or an error."""

import re
from functools import partial
from itertools import islice, pairwise

import numpy as np

from antjam.core.instances import limits
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_CITIES, Floats, quoted, warn
from antjam.core.instances.readers import degrees, doubts, notation, words
from antjam.core.instances.readers.hints import AXES, Hints
from antjam.core.instances.readers.layouts.demands import (
    read_demands,
    read_service,
    warn_of_ignored,
)
from antjam.core.instances.readers.layouts.evidence import Evidence, Fit
from antjam.core.instances.readers.layouts.header import Layout, find_layout, named_header
from antjam.core.instances.readers.notation import decimal_mark, is_number, split_pair
from antjam.core.instances.readers.table import TOO_WIDE, Row, Table, View

_MOST_ROWS = MAX_CITIES + 1000


def fit(table: Table, hints: Hints) -> Fit:
    read = partial(_read, table, hints)
    if named_header(table) is not None:
        return Fit(Evidence.NAMES, read, "coordinates")
    last = table.sample[-3:]
    has_ids = len(last[-1].cells) == 3 and notation.counts_up([row.cells[0] for row in last])
    return Fit(Evidence.SHAPE if has_ids else Evidence.POSSIBLE, read, "ids with x and y")


def _read(table: Table, hints: Hints) -> Contents:
    """Read x and y (and z), or latitude and longitude."""
    is_told = not hints.columns.keys().isdisjoint(AXES)
    if not is_told and named_header(table) is None:
        table = _with_places_split(table)
    layout = find_layout(table, hints)
    rows, passed = _city_rows(table, layout)
    cells = {axis: _cells(rows, axis, column) for axis, column in layout.columns.items()}
    points, is_globe = _points(table, layout, rows, cells), "latitude" in cells
    if _ends_with_totals(table, rows, points):
        points, rows, passed = points[:-1], rows[:-1], passed + 1
        limits.check_size(table.place, len(points), matrix=False)

    def locate(city: int, axis: int) -> tuple[str, str]:
        return f"{table.at(rows[city].line)}: city {city + 1}", list(cells.values())[axis][city]

    limits.check_coordinates(points, locate, degrees=is_globe)
    if layout.stated_count not in (None, len(points)):
        fault = f"the lone number {layout.stated_count} is not the count of the cities, {len(rows)}"
        raise limits.refusal(table.place, fault, "complete that row, or remove it")
    if not is_told:
        _check_meaning(table, hints, layout, points, rows[0])
    axes = ", ".join(f"{a} {table.title(layout.names, c)}" for a, c in layout.columns.items())
    rule = Rule.GREAT_CIRCLE if is_globe else Rule.EXACT
    names = _names(rows, layout, hints.located(table)[1])
    demands, about = (
        read_demands(table, layout, rows, names, hints) if hints.has_vehicles else (None, ())
    )
    if hints.is_for_a_route:
        warn_of_ignored(table, layout, rows, hints)
    service, facts = None, (axes, *about, *table.skipped(rows[0].line, passed))
    if hints.service:
        service, fact = read_service(table, layout, rows, names, hints.service)
        facts += (fact,)
    units = {words.unit_of(table.title(layout.names, c)) for c in layout.columns.values()}
    unit = "km" if units == {"km"} else ""
    return Contents(rule, points, None, names, facts, unit=unit, demands=demands, service=service)


def _with_places_split(table: Table) -> Table:
    """Make two named columns of one with cells like "47.56, 7.59" or "POINT (7.59 47.56)"."""
    sample, columns = table.sample, range(min(table.width, 50))
    found = {c: [row for row in sample if split_pair(row.cell(c))] for c in columns}
    if len(joined := [c for c in columns if 2 * len(found[c]) > len(sample)]) != 1:
        return table
    column, (first, *_) = joined[0], found[joined[0]]
    if "." not in first.cell(column) and sum(map(is_number, first.cells)) > 1:
        return table  # rather a span, such as "8, 12", beside x and y
    # A row whose place is broken or missing is a city to complain about, and no header.
    above = (row for row in sample if row.line < first.line and row.cells[len(first.cells) - 1 :])
    above = (row for row in above if not notation.is_blank(row.cell(column)))
    header = next(above, Row(0, [""] * len(first.cells)))
    axes = _axes_of(table, header.cell(column), found[column], column)

    def split(row: Row) -> Row:
        two = axes if row is header else split_pair(row.cell(column)) or [row.cell(column), ""]
        return row._replace(cells=[*row.cells[:column], *two, *row.cells[column + 1 :]])

    return View(table, lambda: map(split, [header, *(r for r in table if r.line > header.line)]))


def _axes_of(table: Table, name: str, rows: list[Row], column: int) -> list[str]:
    """Tell what the two numbers in a cell are: by its column's name, their values, or custom."""
    named = re.findall("lat|lon|lng|^x(?=y)|(?<=^x)y", "".join(words.words_of(name)))
    if len(named) == 2 and words.names_axes(named):
        return named
    halves = list(zip(*(split_pair(row.cell(column)) for row in rows), strict=True))
    points = np.column_stack(list(map(notation.roughly, halves)))
    is_marked, shown = degrees.is_angle(halves[0][0]), degrees.axes_by_content(*halves)
    if not (is_marked or doubts.may_be_degrees(points)):
        return ["x", "y"]
    axes = shown or ["latitude", "longitude"][:: -1 if rows[0].cell(column)[0] in "Pp" else 1]
    if not (shown and (is_marked or doubts.look_like_degrees(points))):
        note = f"the numbers in one cell are taken as {' and '.join(axes)}; to say which they are"
        warn(table.at(rows[0].line), f'{note}, name the column "lat lon", "lon lat" or "x y"')
    return axes


def _city_rows(table: Table, layout: Layout) -> tuple[list[Row], int]:
    """Return the rows of the cities, and how many others there are beside the header."""
    rows: list[Row] = []
    passed = -bool(layout.names) - (layout.stated_count is not None)
    for row in islice(table, _MOST_ROWS):
        cells = [row.cell(column) for column in layout.columns.values()]
        is_units = not rows and any(cells) and all(map(words.is_unit, cells))
        if row.line < layout.first_line or row.is_comment or is_units:
            passed += 1
        elif len(row.cells) > layout.width:
            fault = f"{len(row.cells)} cells where {layout.width} are expected"
            raise table.refusal(row, f"{fault}, in {table.shown(row)}", TOO_WIDE)
        else:
            rows.append(row)
    if len(rows) > MAX_CITIES + 1 or len(rows) + passed >= _MOST_ROWS - 2:
        raise limits.too_many_cities(table.place, f"more than {MAX_CITIES:,} rows")
    for two in pairwise(rows):
        marked = [row for row in two if row.cells[0].startswith("#")]
        if len(marked) == 1 and is_number(marked[0].cells[0].lstrip("# ")):
            fault = f"{quoted(marked[0].cells[0])} may start a comment or a city"
            raise table.refusal(marked[0], fault, "remove the row or the #")
        # Without a separator to hold its place, a missing cell pulls the later ones to the left.
        short, long = sorted(two, key=lambda row: len(row.cells))
        has_gap = len(long.cells) > len(short.cells) > max(layout.columns.values()) > 1
        if has_gap and table.separator == " ":
            fault = f"{len(short.cells)} cells, fewer than in the row beside it"
            raise table.refusal(short, fault, "fill the gap, or separate the cells by commas")
    limits.check_size(table.place, len(rows), matrix=False)
    return rows, passed


def _cells(rows: list[Row], axis: str, column: int) -> list[str]:
    """A hemisphere may stand in a column of its own, behind its degrees."""
    if {row.cell(column + 1).upper() for row in rows} <= {*degrees.LETTERS.get(axis, ())}:
        return [" ".join(row.cells[column : column + 2]) for row in rows]
    return [row.cell(column) for row in rows]


def _points(table: Table, layout: Layout, rows: list[Row], cells: dict[str, list[str]]) -> Floats:
    is_globe, by_row = "latitude" in cells, list(map("\n".join, zip(*cells.values(), strict=True)))
    mark = decimal_mark(by_row, table.separator, lambda r: table.at(rows[r].line), degrees=is_globe)
    columns = {axis: notation.to_numbers("\n".join(own), mark) for axis, own in cells.items()}
    for axis, own in cells.items() if is_globe else ():
        worded = [at for at in np.flatnonzero(np.isnan(columns[axis])) if not is_number(own[at])]
        name = Row(0, layout.names).cell(layout.columns[axis])
        if (o := degrees.meaning_of_o([own[at] for at in worded], name)) is None:
            fault = f"the O in {quoted(own[worded[0]])} may mean east or west"
            raise table.refusal(rows[worded[0]], fault, "write E or W")
        columns[axis][worded] = degrees.to_degrees([own[at] for at in worded], axis, o)
    return np.column_stack(list(columns.values()))


def _check_meaning(table: Table, hints: Hints, layout: Layout, points: Floats, first: Row) -> None:
    """Refuse columns that may be degrees as well as lengths, and warn of unknown ones."""
    columns = list(layout.columns.values())[:2]
    is_plane, is_marked = "x" in layout.columns, degrees.is_angle(first.cell(columns[0]))
    one, other = (layout.names[c] if layout.names else table.reference(c) for c in columns)
    place, as_plane = table.at(max(layout.first_line - 1, 1)), hints.override(x=one, y=other)
    both = f"the columns {quoted(str(one))} and {quoted(str(other))}"
    may_be_degrees = is_marked or doubts.may_be_degrees(points)
    if (layout.is_open or (is_plane and is_marked)) and is_plane == may_be_degrees:
        way_out = f"write {hints.override(latitude=one, longitude=other)} or {as_plane}"
        raise limits.refusal(place, f"{both} may be degrees or plain coordinates", way_out)
    if is_plane and layout.is_guess:
        warn(place, f"{both} are taken as x and y; to confirm that, write {as_plane}")
    if is_plane:
        doubts.warn_of_degrees(place, points, one, other, hints)


def _names(rows: list[Row], layout: Layout, roles: dict[str, int]) -> tuple[str, ...]:
    """Take the first column that tells all cities apart: of names, of other words, or of ids."""
    header = Row(0, layout.names)
    given = roles.get("name")
    taken = {*layout.columns.values(), roles.get("demand")}
    others = [column for column in range(min(layout.width, 50)) if column not in taken]
    worded = [column for column in others if not is_number(rows[0].cell(column))]
    named = [column for column in others if words.is_naming(header.cell(column))]
    ids = [c for c in others if words.is_numbering(header.cell(c)) or not header.cell(c)]
    columns = [given] if given is not None else dict.fromkeys([*named, *worded, *ids])
    found = [tuple(row.cell(column) for row in rows) for column in columns]
    distinct = (names for names in found if len(set(names) - {""}) == len(rows))
    return next(distinct, found[0] if named or given is not None else ())


def _ends_with_totals(table: Table, rows: list[Row], points: Floats) -> bool:
    """Say whether the last row sums up the others, and refuse one that only might."""
    previous, row = rows[-2:]
    label, adds_up = next(filter(words.is_summary, row.cells), None), _adds_up(points)
    if label and np.isnan(points[-1]).all():  # people sum up loads or minutes, but no places
        columns = (notation.roughly([r.cell(c) for r in rows]) for c in range(len(row.cells)))
        adds_up = any(_adds_up(np.nan_to_num(column)) for column in columns)
    if adds_up and not label and previous.cells[0] and not row.cells[0]:
        note = 'this row sums up the others, and is left out; name it, as a city or as "Total"'
        warn(table.at(row.line), note)
        return True
    if label and not adds_up and label not in previous.cells and label.lower() != "all":
        fault = f"the row {quoted(label)} may be a summary or a city"
        raise table.refusal(row, fault, "remove it, or rename the city")
    return bool(label and adds_up)


def _adds_up(values: Floats) -> bool:
    sums = values[:-1].sum(axis=0)
    return bool(np.allclose(values[-1], sums, rtol=1e-6, atol=0.01) and np.abs(sums).max() > 1)
