"""Where the cities of a table start, and which columns hold their coordinates."""

import re
from itertools import islice, zip_longest
from typing import NamedTuple

from antjam.core.errors import InputError
from antjam.core.instances.limits import quoted
from antjam.core.instances.readers.columns import AXES, axis_of, names_axes
from antjam.core.instances.readers.notation import counts_up, is_number
from antjam.core.instances.readers.table import Row, Table

_SAMPLE_ROWS = 200
_MOST_COLUMNS = 6000
_NAME_THEM = "add a header that names the columns x and y, or latitude and longitude"
_ID = re.compile(r"(\w+[ _])?(id|no|nr|index|number|node|city|stop|name)\.?|#", re.IGNORECASE)
_ENDS_OF_EDGES = ({"from", "to"}, {"source", "target"}, {"origin", "destination"})
_BROKEN_NUMBER = re.compile(r"[+-]?(\.?\d.*|nan|inf|infinity)|n/?a|null|none|#[A-Z/0]+[!?]?", re.I)


class Layout(NamedTuple):
    """Cities start at `first_line`, in rows of at most `width` cells."""

    first_line: int
    columns: list[int]
    width: int
    degrees: bool = False
    unknown_names: str = ""
    stated_count: int | None = None


def find_layout(table: Table) -> Layout:
    """Go by a header that names the axes, or else by which columns hold numbers."""
    rows = [row._replace(cells=row.cells[:_MOST_COLUMNS]) for row in islice(table, _SAMPLE_ROWS)]
    headers = [
        index
        for index, row in enumerate(rows)
        if sum(map(is_number, row.cells)) < 2 and names_axes(row.cells)
    ]
    if not headers:
        return _by_content(table, rows)
    index = headers[0]
    while index + 1 in headers:  # a title, or a row of group names, may mention the axes too
        index += 1
    return _by_names(table, rows[:index], rows[index], rows[index + 1 :])


def _by_names(table: Table, above: list[Row], header: Row, below: list[Row]) -> Layout:
    names = header.cells
    if table.separator == " " and names[0] in ("#", "%") and below:
        names = names[len(names) > len(below[-1].cells) :]
    if table.separator != "," and _has_row_numbers(names, below):
        names = ["", *names]
    named: dict[str | None, list[int]] = {}
    for column, name in enumerate(names):
        named.setdefault(axis_of(name), []).append(column)
    pairs = [pair for pair in AXES if all(axis in named for axis in pair)]
    if len(pairs) > 1:
        raise InputError(
            f"{table.at(header.line)}: both x and y and latitude and longitude are given; "
            "remove or rename the pair that the distances should not come from"
        )
    degrees = pairs[0] != ("x", "y")
    axes = (*pairs[0], "z") if "z" in named and not degrees else pairs[0]
    columns = [_only_column(table, header, names, named[axis], below) for axis in axes]
    if degrees and (unit := re.search(r"\brad(ian)?s?\b", names[columns[0]].replace("_", " "))):
        raise InputError(f'{table.at(header.line)}: the unit is "{unit[0]}"; give degrees')
    for row in above:
        if all(is_number(row.cell(column)) for column in columns):
            raise InputError(
                f"{table.at(row.line)}: a city above the header, which is on line {header.line}; "
                "move the header to the top"
            )
    return Layout(header.line + 1, columns, len(names), degrees)


def _has_row_numbers(names: list[str], below: list[Row]) -> bool:
    """Say whether rows start with a number that has no column name, as R writes them."""
    one_more = all(len(row.cells) == len(names) + 1 for row in below)
    return one_more and not _ID.fullmatch(names[0]) and counts_up([row.cells[0] for row in below])


def _only_column(
    table: Table, header: Row, names: list[str], columns: list[int], below: list[Row]
) -> int:
    """Of columns such as `long` and `long name`, take the one with numbers."""
    numeric = [c for c in columns if any(is_number(row.cell(c)) for row in below)] or columns[:1]
    if len(numeric) > 1:
        both = " and ".join(quoted(names[column]) for column in numeric[:2])
        raise InputError(f"{table.at(header.line)}: {both} name the same axis; rename one")
    return numeric[0]


def _by_content(table: Table, rows: list[Row]) -> Layout:
    if len(rows) > 1 and rows[0].cells == ["", "0", "1"] and rows[1].cells[0] == "0":
        return Layout(rows[1].line, [1, 2], 3)  # as pandas writes unnamed columns
    cities = [row for row in rows if sum(map(is_number, row.cells)) >= 2]
    if not cities:
        example = f", as in {quoted(table.separator.join(rows[-1].cells))}" if rows else ""
        raise InputError(
            f"{table.at(rows[-1].line) if rows else table.place}: no cities, as no row holds two "
            f"numbers{example}; give each city a row with x and y"
        )
    by_column = list(zip_longest(*(row.cells for row in cities), fillvalue=""))
    numeric = [
        c for c, cells in enumerate(by_column) if 2 * sum(map(is_number, cells)) > len(cells)
    ]
    above = rows[: rows.index(cities[0])]
    header = above[-1] if above and all(above[-1].cell(c) for c in numeric[-2:]) else Row(0, [])
    if any(pair.issubset(map(str.lower, header.cells)) for pair in _ENDS_OF_EDGES):
        raise InputError(
            f"{table.at(header.line)}: this is a list of edges; pivot it into a square cost matrix"
        )
    if len(numeric) == 3:
        ids = [c for c in numeric if _ID.fullmatch(header.cell(c))]
        ids += [c for c in (numeric[0], numeric[-1]) if counts_up(by_column[c])]
        numeric = [c for c in numeric if c not in ids[:1]]
    _check_beyond_doubt(table, cities, numeric, by_column)

    count = None
    if above and len(above[-1].cells) == 1 and re.fullmatch("[0-9]{1,9}", above[-1].cells[0]):
        count = int(above.pop().cells[0])
    # A row with a broken number is a city to complain about, never a title to skip.
    broken = [row for row in above if _has_broken_number(row, numeric)]
    first = broken[0] if broken else cities[0]
    names = "" if broken or not header.cells else _unknown_names(table, header, numeric)
    width = max(len(by_column), len(header.cells))
    return Layout(first.line, numeric, width, unknown_names=names, stated_count=count)


def _check_beyond_doubt(
    table: Table, cities: list[Row], columns: list[int], by_column: list[tuple[str, ...]]
) -> None:
    """Refuse unnamed columns that could be read in another way."""
    first, place = cities[0], table.at(cities[0].line)
    if len(columns) != 2 or columns[1] - columns[0] != 1:
        raise InputError(
            f"{place}: cannot tell which cells of {quoted(table.separator.join(first.cells))} are "
            f"the coordinates; {_NAME_THEM}. A cost matrix must be square, with 0 on its diagonal"
        )
    if columns[0] == 0 and counts_up(by_column[0]) and first.trailing_blanks:
        raise InputError(
            f"{place}: the first column counts up like ids, and the last is empty; "
            f"fill in the missing coordinate, or {_NAME_THEM}"
        )
    if first.cells == ["0", "1"] and not any(cell.isdigit() for cell in by_column[0][1:]):
        raise InputError(f'{place}: "0,1" may be a header or a city; {_NAME_THEM}')
    behind = columns[1] + 1
    if behind < len(by_column) and not counts_up(by_column[behind]):
        for row in cities:
            if is_number(row.cell(behind)):
                raise InputError(
                    f"{table.at(row.line)}: one number too many, {quoted(row.cell(behind))}; "
                    f"remove it, or {_NAME_THEM}"
                )


def _has_broken_number(row: Row, columns: list[int]) -> bool:
    if len(row.cells) == 1:  # a title such as "6 stops", unless it has another separator
        return bool(re.fullmatch(r"[\d\s.,;|+-]*\d", row.cells[0]))
    return any(_BROKEN_NUMBER.fullmatch(row.cell(column)) for column in columns)


def _unknown_names(table: Table, header: Row, columns: list[int]) -> str:
    names = " and ".join(quoted(header.cell(column)) for column in columns)
    if any(map(axis_of, header.cells)) or any(_ID.fullmatch(header.cell(c)) for c in columns):
        raise InputError(
            f"{table.at(header.line)}: the columns with numbers are {names}; "
            "name two columns x and y, or latitude and longitude"
        )
    return names
