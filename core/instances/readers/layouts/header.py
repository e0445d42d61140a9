"""Where the cities of a table start, and which columns hold their coordinates."""

import re
import warnings
from itertools import zip_longest
from typing import NamedTuple

from antjam.core.errors import InputError, InputWarning
from antjam.core.instances.limits import quoted
from antjam.core.instances.readers import words
from antjam.core.instances.readers.degrees import axis_by_content, is_angle
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.notation import counts_up, is_blank, is_measure, is_number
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
    doubt: str = ""  # why the names do not settle the axes
    stated_count: int | None = None


def named_header(table: Table) -> int | None:
    """Return the place in the sample of a row that names the axes."""
    headers = [
        index
        for index, row in enumerate(table.sample)
        if sum(map(is_number, row.cells[:200])) < 2 and words.names_axes(row.cells[:200])
    ]
    # A title, or a row of group names, may mention the axes too.
    return next((index for index in headers if index + 1 not in headers), None)


def find_layout(table: Table, hints: Hints) -> Layout:
    """Go by the user's word, by a header that names the axes, or by which columns hold numbers."""
    if hints.columns.keys() - {"name", "sheet"}:
        return _as_told(table, hints)
    if (index := named_header(table)) is None:
        return _by_content(table, hints)
    rows = table.sample
    return _by_names(table, hints, rows[:index], rows[index], rows[index + 1 :])


def _as_told(table: Table, hints: Hints) -> Layout:
    header, given = hints.located(table)
    axes = [axis for axis in ("x", "y", "z", "latitude", "longitude") if axis in given]
    columns: dict[str, int] = {axis: given[axis] for axis in axes}
    if header:
        names = table.column_names(header)
        return Layout(header.line + 1, columns, len(names), names)
    cities = (row for row in table.sample if any(_is_value(row.cell(c)) for c in columns.values()))
    return Layout(next(cities, table.sample[0]).line, columns, table.width, [])


def _by_names(
    table: Table, hints: Hints, above: list[Row], header: Row, below: list[Row]
) -> Layout:
    names = table.column_names(header)
    named: dict[str | None, list[int]] = {}
    for column, name in enumerate(names):
        named.setdefault(words.axis_of(name), []).append(column)
    pair, *others = (pair for pair in words.PAIRS if all(axis in named for axis in pair))
    columns = {a.rstrip("?"): _only_column(table, header, names, named[a], below) for a in pair}
    first, second = (names[column] for column in columns.values())
    if ("latitude", "longitude") in others:
        raise InputError(
            f"{table.at(header.line)}: both x and y and latitude and longitude are given; choose "
            f"the pair that the distances come from, as with {hints.override(x=first, y=second)}"
        )
    if "x" in columns and (
        z := [c for c in named.get("z", ()) if words.is_height(names[c], first)]
    ):
        columns["z"] = _only_column(table, header, names, z, below)
    if "x" not in columns and (
        unit := re.search(r"\brad(ian)?s?\b", first.replace("_", " "), re.I)
    ):
        raise InputError(f'{table.at(header.line)}: the unit is "{unit[0]}"; give degrees')
    for row in above:
        if all(is_number(row.cell(column)) for column in columns.values()):
            raise InputError(
                f"{table.at(row.line)}: a city above the header, which is on line {header.line}; "
                "move the header to the top"
            )
    is_open = pair == words.PAIRS[2] or ("x" in columns and _OF_DEGREES.search(first))
    return Layout(header.line + 1, columns, len(names), names, "ambiguous" if is_open else "")


def _only_column(
    table: Table, header: Row, names: list[str], columns: list[int], below: list[Row]
) -> int:
    """Of columns such as `long` and `long name`, take the one with numbers."""
    numeric = [c for c in columns if any(_is_value(row.cell(c)) for row in below)] or columns[:1]
    if len(numeric) > 1:
        both = " and ".join(quoted(names[column]) for column in numeric[:2])
        raise InputError(
            f"{table.at(header.line)}: {both} name the same axis; keep one, or if they are "
            "degrees and minutes, join them in one column, as in 47°33.6'"
        )
    return numeric[0]


def _by_content(table: Table, hints: Hints) -> Layout:
    rows = table.sample
    corner, *numbers = rows[0].cells
    if rows[1:] and numbers == ["0", "1"] and (not corner or _ID.fullmatch(corner)):  # by pandas
        return Layout(rows[1].line, {"x": 1, "y": 2}, 3, [])
    for row in rows[:10]:
        if shape := next(filter(_GEOMETRY.fullmatch, row.cells), None):
            raise InputError(
                f"{table.at(row.line)}: {quoted(shape)} holds the places as geometry (WKT or WKB); "
                "export them as columns x and y, or latitude and longitude, or as GeoJSON"
            )
    cities = [row for row in rows if sum(map(_is_value, row.cells)) >= 2]
    if not cities:
        raise InputError(
            f"{table.at(rows[-1].line)}: no cities, as no row holds two numbers, as in "
            f"{_shown(table, rows[-1])}; give x and y, or costs, as plain numbers"
        )
    by_column = list(zip_longest(*(row.cells for row in cities), fillvalue=""))
    numeric = [
        c for c, cells in enumerate(by_column) if 2 * sum(map(_is_value, cells)) > len(cells)
    ]
    above = rows[: rows.index(cities[0])]
    count = None
    if above and len(above[-1].cells) == 1 and re.fullmatch("[0-9]{1,9}", above[-1].cells[0]):
        count = int(above.pop().cells[0])
    names = _names_above(table, above, numeric) if count is None else []
    header = Row(above[-1].line if names else 0, names)
    if len(numeric) == 3:
        ids = [c for c in numeric if _ID.fullmatch(header.cell(c))]
        ids += [c for c in (numeric[0], numeric[-1]) if counts_up(by_column[c])]
        ids = [c for c in ids if 2 * len(set(by_column[c])) > len(cities)]
        numeric = [c for c in numeric if c not in ids[:1]]
    _check_beyond_doubt(table, hints, cities, numeric, by_column)

    # A row with a broken number is a city to complain about, never a title to skip.
    labels = [column for column in range(len(by_column)) if column not in numeric]
    empty = [r for r in above if labels == [c for c, t in enumerate(r.cells) if not is_blank(t)]]
    empty = empty if labels and above[-1:] == empty[-1:] else []
    broken = [r for r in above if _has_broken_number(r, numeric) or (r in empty and r.cells[1:])]
    if empty and not broken and (empty[-1].trailing_blanks or not table.separator):
        note = "is skipped as a title; if it is a city, give its coordinates"
        place = f"{table.at(empty[-1].line)}: {_shown(table, empty[-1])}"
        warnings.warn(f"{place} {note}", InputWarning, stacklevel=1)
    first = broken[0] if broken else cities[0]
    names, width = [] if broken else names, max(len(by_column), len(names))
    if any(is_angle(cell) for column in numeric for cell in by_column[column]):
        columns = _of_degrees(table, hints, first, {c: by_column[c] for c in numeric})
        return Layout(first.line, columns, width, names, "", count)
    if names:
        _check_unknown_names(table, hints, header, numeric)
    columns = dict(zip("xy", numeric, strict=True))
    is_shifted = names and names != above[-1].cells
    doubt = "unknown, as R writes" if is_shifted else "unknown" * bool(names)
    return Layout(first.line, columns, width, names, doubt, count)


def _names_above(table: Table, above: list[Row], columns: list[int]) -> list[str]:
    """Return the names of the columns, unless the row above the cities is only a title."""
    try:
        names = table.column_names(above[-1]) if above else []
    except InputError:  # more words than columns
        names = above[-1].cells
    return names if all(Row(0, names).cell(column) for column in columns[-2:]) else []


def _of_degrees(
    table: Table, hints: Hints, first: Row, columns: dict[int, tuple[str, ...]]
) -> dict[str, int]:
    one, other = columns
    axes = tuple(map(axis_by_content, columns.values()))
    if axes in (("latitude", "longitude"), ("latitude", None), (None, "longitude")):
        return {"latitude": one, "longitude": other}
    if axes[0] != axes[1]:
        return {"latitude": other, "longitude": one}
    example = hints.override(latitude=one + 1, longitude=other + 1)
    raise InputError(
        f"{table.at(first.line)}: {_shown(table, first)} has degrees, but nothing tells latitude "
        f"from longitude; add a header, or write {example}"
    )


def _check_beyond_doubt(
    table: Table,
    hints: Hints,
    cities: list[Row],
    columns: list[int],
    by_column: list[tuple[str, ...]],
) -> None:
    """Refuse unnamed columns that could be read in another way."""
    first, place = cities[0], table.at(cities[0].line)
    x, y, *_ = *(column + 1 for column in columns[-2:]), 1, 2
    name_them = (
        f"name the columns x and y, or latitude and longitude, or write {hints.override(x=x, y=y)}"
    )
    if len(columns) != 2 or columns[1] - columns[0] != 1:
        raise InputError(
            f"{place}: cannot tell which cells of {_shown(table, first)} are the coordinates; "
            f"{name_them}. For costs, write cities.layout=matrix or cities.layout=edges"
        )
    if columns[0] == 0 and counts_up(by_column[0]) and first.trailing_blanks:
        raise InputError(
            f"{place}: the first column counts up like ids, and the last is empty; "
            f"fill in the missing coordinate, or {name_them}"
        )
    if first.cells == ["0", "1"] and not any(cell.isdigit() for cell in by_column[0][1:]):
        raise InputError(f'{place}: "0,1" may be a header or a city; {name_them}')
    behind = columns[1] + 1
    if not hints.layout and _may_be_edges(cities, *columns):
        raise InputError(
            f"{place}: rows like {_shown(table, first)} may be edges, but no cost is a plain "
            f"number; add one, or for coordinates {name_them}"
        )
    if behind < len(by_column) and not counts_up(by_column[behind]):
        for row in cities:
            if is_number(row.cell(behind)):
                raise InputError(
                    f"{table.at(row.line)}: one number too many, {quoted(row.cell(behind))}; "
                    f"remove it, or {name_them}"
                )


def _may_be_edges(rows: list[Row], start: int, end: int) -> bool:
    """Ids recur more than coordinates do, and unlike a grid, bare pairs leave out the diagonal."""
    pairs = [(row.cell(start), row.cell(end)) for row in rows]
    ids = {cell for pair in pairs for cell in pair}
    if not all(map(str.isdecimal, ids)) or len(ids) > len(rows) + 1:
        return False
    joined = {frozenset(pair) for pair in pairs}
    # As far as the sample goes, each id but the last to lead is paired with all the others.
    leading = {one for one, _ in pairs if one != pairs[-1][0] or len(ids) >= len(rows) > 150}
    is_full = all(frozenset((one, other)) in joined for one in leading for other in ids - {one})
    is_bare = bool(leading) and is_full and len(rows) > 5 and min(map(len, joined)) == 2
    return is_bare or is_measure(rows[-1].cell(end + 1))


def _has_broken_number(row: Row, columns: list[int]) -> bool:
    if len(row.cells) == 1:  # a title such as "6 stops", unless it has another separator
        return bool(re.fullmatch(r"[\d\s.,;|+-]*\d", row.cells[0]))
    return any(_BROKEN_NUMBER.fullmatch(row.cell(column)) for column in columns)


def _check_unknown_names(table: Table, hints: Hints, header: Row, columns: list[int]) -> None:
    x, y = (header.cell(column) for column in columns)
    is_other = any(words.is_quantity(n) or words.end_of(n) or _ID.fullmatch(n) for n in (x, y))
    if is_other or any(map(words.is_axis, header.cells)):
        raise InputError(
            f"{table.at(header.line)}: the columns with numbers are {quoted(x)} and {quoted(y)}, "
            "which are no coordinates; name two columns x and y, or latitude and longitude, or "
            f"if these are meant, write {hints.override(x=x, y=y)}"
        )


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_angle(cell)


def _shown(table: Table, row: Row) -> str:
    return quoted((table.separator or ", ").join(row.cells))
