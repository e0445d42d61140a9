"""Where the cities of a table start, and which columns hold their coordinates."""

import re
from itertools import zip_longest
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.core.instances.limits import quoted, warn
from antjam.core.instances.readers import degrees, notation, words
from antjam.core.instances.readers.hints import AXES, Hints
from antjam.core.instances.readers.notation import counts_up, is_blank, is_coordinate, is_number
from antjam.core.instances.readers.table import Row, Table

_ID = re.compile(r"(\w+[ _])?(id|no|nr|index|number|node|city|stop|name)\.?|#", re.IGNORECASE)
_BROKEN_NUMBER = re.compile(r"[+-]?(\.?\d.*|nan|inf|infinity)|n/?a|null|none|#[A-Z/0]+[!?]?", re.I)
_OF_DEGREES = re.compile(r"wgs|4326|gps|deg|°", re.IGNORECASE)
_GEOMETRY = re.compile(r"(SRID=\d+;)?POINT ?Z? ?\(.*|wkt|geom(etry)?|the_geom", re.IGNORECASE)


class Layout(NamedTuple):
    """Cities start at `first_line`, in rows of at most `width` cells, below `names`, if any."""

    first_line: int
    columns: dict[str, int]  # by axis
    width: int
    names: list[str]
    is_open: bool = False  # the names do not tell degrees from lengths
    is_guess: bool = False  # the names do not say that these are the axes
    stated_count: int | None = None


def named_header(table: Table) -> int | None:
    """Return the place in the sample of a row that names the axes."""
    rows = enumerate(row.cells[:200] for row in table.sample)
    headers = [at for at, row in rows if sum(map(is_number, row)) < 2 and words.names_axes(row)]
    # A title, or a row of group names, may mention the axes too.
    return next((at for at in headers if at + 1 not in headers), None)


def find_layout(table: Table, hints: Hints) -> Layout:
    """Go by the user's word, by a header that names the axes, or by which columns hold numbers."""
    if hints.columns.keys().isdisjoint(AXES):
        top = named_header(table)
        return _by_content(table, hints) if top is None else _by_names(table, hints, top)
    header, given = hints.located(table)
    columns = {axis: given[axis] for axis in AXES if axis in given}
    if header:
        return Layout(header.line + 1, columns, len(names := table.column_names(header)), names)
    cities = (r for r in table.sample if any(is_coordinate(r.cell(c)) for c in columns.values()))
    return Layout(next(cities, table.sample[0]).line, columns, table.width, [])


def _by_names(table: Table, hints: Hints, top: int) -> Layout:
    header, below = table.sample[top], table.sample[top + 1 :]
    names = table.column_names(header)
    named: dict[str | None, list[int]] = {}
    for column, name in enumerate(names):
        named.setdefault(words.axis_of(name), []).append(column)

    def only(columns: list[int]) -> int:
        """Of columns such as `long` and `long name`, take the one with numbers."""
        numeric = [c for c in columns if any(is_coordinate(row.cell(c)) for row in below)]
        if len(numeric) > 1:
            both = " and ".join(quoted(names[column]) for column in numeric[:2])
            way_out = "keep one, or if they are degrees and minutes, join them, as in 47°33.6'"
            raise table.refusal(header, f"{both} name the same axis", way_out)
        return (numeric or columns)[0]

    pair, *others = (pair for pair in words.PAIRS if all(axis in named for axis in pair))
    columns = {axis.rstrip("?"): only(named[axis]) for axis in pair}
    first, second = (names[column] for column in columns.values())
    if ("latitude", "longitude") in others:
        way_out = f"choose one pair, as with {hints.override(x=first, y=second)}"
        raise table.refusal(header, "both x and y and latitude and longitude are given", way_out)
    heights = [column for column in named.get("z", ()) if words.is_height(names[column], first)]
    if "x" in columns and heights:
        columns["z"] = only(heights)
    if "x" not in columns and {"rad", "rads", "radian", "radians"} & {*words.words_of(first)}:
        raise table.refusal(header, f"{quoted(first)} is in radians", "give degrees")
    for row in table.sample[:top]:
        if all(is_number(row.cell(column)) for column in columns.values()):
            raise table.refusal(row, "a city above the header", "move the header to the top")
    is_open = pair == words.PAIRS[2] or bool("x" in columns and _OF_DEGREES.search(first))
    return Layout(header.line + 1, columns, len(names), names, is_open, is_open)


def _by_content(table: Table, hints: Hints) -> Layout:
    rows = table.sample
    corner, *numbers = rows[0].cells
    if rows[1:] and numbers == ["0", "1"] and (not corner or _ID.fullmatch(corner)):  # by pandas
        return Layout(rows[1].line, {"x": 1, "y": 2}, 3, [])
    for row in rows[:10]:
        for shape in filter(_GEOMETRY.fullmatch, row.cells):
            way_out = "export them as x and y, as latitude and longitude, or as GeoJSON"
            raise table.refusal(row, f"{quoted(shape)} holds the places as geometry", way_out)
    if not (cities := [row for row in rows if sum(map(is_coordinate, row.cells)) >= 2]):
        fault = f"no cities, as no row holds two numbers, as in {table.shown(rows[-1])}"
        raise table.refusal(rows[-1], fault, "give x and y, or costs, as plain numbers")
    by_column = list(zip_longest(*(row.cells for row in cities), fillvalue=""))
    numeric = [c for c, own in enumerate(by_column) if 2 * sum(map(is_coordinate, own)) > len(own)]
    above, count = rows[: rows.index(cities[0])], None
    if above and re.fullmatch("[0-9]{1,9}", "\n".join(above[-1].cells)):
        count = int(above.pop().cells[0])
    header = _header_in(table, above[-1], numeric) if above and count is None else Row(0, [])
    if len(numeric) == 3:
        ids = [c for c in numeric if _ID.fullmatch(header.cell(c))]
        ids += [c for c in (numeric[0], numeric[-1]) if counts_up(by_column[c])]
        ids = [c for c in ids if 2 * len(set(by_column[c])) > len(cities)]
        numeric = [c for c in numeric if c not in ids[:1]]
    if doubt := _other_meaning(table, hints, cities, numeric, by_column):
        one, other = map(table.reference, [*numeric[-2:], 0, 1][:2])
        way_out = "for coordinates, name the columns x and y, or latitude and longitude, or write"
        raise table.refusal(*doubt, f"{way_out} {hints.override(x=one, y=other)}")

    first = _broken_city(table, above, numeric, len(by_column)) or cities[0]
    names = header.cells if first is cities[0] else []
    width = max(len(by_column), len(header.cells))
    if any(degrees.is_angle(cell) for column in numeric for cell in by_column[column]):
        if not (axes := degrees.axes_by_content(*(by_column[column] for column in numeric))):
            one, other = map(table.reference, numeric)
            fault = f"{table.shown(first)} has degrees, but nothing tells latitude from longitude"
            way_out = f"add a header, or write {hints.override(latitude=one, longitude=other)}"
            raise table.refusal(first, fault, way_out)
        columns = dict(sorted(zip(axes, numeric, strict=True)))
        return Layout(first.line, columns, width, names, stated_count=count)
    x, y = map(header.cell, numeric)
    is_other = any(words.is_quantity(n) or words.end_of(n) or _ID.fullmatch(n) for n in (x, y))
    if names and (is_other or any(map(words.is_axis, names))):
        fault = f"its numbers are under {quoted(x)} and {quoted(y)}, which are no coordinates"
        raise table.refusal(header, fault, f"if they are, write {hints.override(x=x, y=y)}")
    is_open = bool(names) and names == above[-1].cells  # R's, above row names, are lengths
    columns = dict(zip("xy", numeric, strict=True))
    return Layout(first.line, columns, width, names, is_open, bool(names), count)


def _header_in(table: Table, row: Row, columns: list[int]) -> Row:
    """Return the names of the columns, unless the row above the cities is only a title."""
    try:
        names = table.column_names(row)
    except InputError:  # more words than columns
        names = row.cells
    return Row(row.line, names if all(map(Row(0, names).cell, columns[-2:])) else [])


def _broken_city(table: Table, above: list[Row], columns: list[int], width: int) -> Row | None:
    """A row with a broken number is a city to complain about, never a title to skip."""
    labels = [column for column in range(width) if column not in columns]
    empty = [r for r in above if labels == [c for c, t in enumerate(r.cells) if not is_blank(t)]]
    empty = empty if labels and above[-1:] == empty[-1:] else []
    for row in above:
        if len(row.cells) == 1:  # a title such as "6 stops", unless it has another separator
            if re.fullmatch(r"[\d\s.,;|+-]*\d", row.cells[0]):
                return row
        elif row in empty or any(_BROKEN_NUMBER.fullmatch(row.cell(c)) for c in columns):
            return row
    if empty and (empty[-1].trailing_blanks or not table.separator):
        note = "is skipped as a title; if it is a city, give its coordinates"
        warn(table.at(empty[-1].line), f"{table.shown(empty[-1])} {note}")
    return None


def _other_meaning(
    table: Table, hints: Hints, cities: list[Row], columns: list[int], cells: list[tuple[str, ...]]
) -> tuple[Row, str] | None:
    """Say where and how unnamed columns could be read in another way."""
    first, shown = cities[0], table.shown(cities[0])
    if len(columns) != 2 or columns[1] - columns[0] != 1:
        costs = "for costs, write cities.layout=matrix or cities.layout=edges"
        return first, f"cannot tell which cells of {shown} are the coordinates; {costs}"
    if columns[0] == 0 and counts_up(cells[0]) and first.trailing_blanks:
        return first, "the first column counts up like ids, and the last is empty"
    if first.cells == ["0", "1"] and not any(cell.isdigit() for cell in cells[0][1:]):
        return first, '"0,1" may be a header or a city'
    if not hints.layout and _may_be_edges(cities, *columns):
        return first, f"rows like {shown} may be edges, but no cost is a plain number"
    behind = [row.cell(columns[1] + 1) for row in cities]
    for row, cell in () if counts_up(behind) else zip(cities, behind, strict=True):
        if is_number(cell):
            return row, f"one number too many, {quoted(cell)}"
    return None


def _may_be_edges(rows: list[Row], start: int, end: int) -> bool:
    """Ids recur more than coordinates do, and unlike a grid, bare pairs leave out the diagonal."""
    pairs = [(row.cell(start), row.cell(end)) for row in rows]
    ids, joined = {cell for pair in pairs for cell in pair}, set(map(frozenset, pairs))
    if not all(map(str.isdecimal, ids)) or len(ids) > len(rows) + 1:
        return False
    # As far as the sample goes, each id but the last to lead is paired with all the others.
    leading = {one for one, _ in pairs if one != pairs[-1][0] or len(ids) >= len(rows) > 150}
    is_full = all(frozenset((one, other)) in joined for one in leading for other in ids - {one})
    is_bare = bool(leading) and is_full and len(rows) > 5 and min(map(len, joined)) == 2
    return is_bare or notation.is_measure(rows[-1].cell(end + 1))
