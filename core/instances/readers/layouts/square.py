"""Where in a table the square of a cost matrix lies, among titles and the names of cities."""

from os.path import commonprefix
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import quoted
from antjam.core.instances.readers.notation import as_id, counts_up, is_blank, is_number, to_numbers
from antjam.core.instances.readers.table import Row, Table
from antjam.core.instances.readers.words import is_axis, is_summary

_MOST_TITLES = 30
_ONE_SIDE = "the numbers on one side are taken as ids; to confirm that, put them on both"
_SURE_COUNT = 5  # fewer consecutive numbers may well be costs


class Packed(NamedTuple):
    """A row with its cells joined by line breaks: a tenth of the memory of a list."""

    line: int
    width: int
    first: str
    last: str
    text: str

    @classmethod
    def of(cls, row: Row) -> "Packed":
        return cls(row.line, len(row.cells), row.cells[0], row.cells[-1], "\n".join(row.cells))

    @property
    def cells(self) -> list[str]:
        return self.text.split("\n")


class Square(NamedTuple):
    """Each city's row, column and name, if any. `matched`: rows and columns have the same names."""

    rows: list[Packed]
    columns: list[int]
    names: list[str]
    matched: bool = False
    doubt: str = ""  # what was decided on weak evidence

    def cells(self, city: int) -> list[str]:
        """Return the costs from a city, as they are written."""
        cells = self.rows[city].cells
        cells += [""] * (max(self.columns) + 1 - len(cells))
        return [cells[column] for column in self.columns]

    def diagonal(self) -> list[str]:
        pairs = zip(self.rows, self.columns, strict=True)
        return [row.text.split("\n", at + 1)[at] if at < row.width else "" for row, at in pairs]

    @property
    def is_hollow(self) -> bool:
        """Whether the diagonal is 0 or empty."""
        return all(not is_number(cell) or not cell.strip("+-0.,eE") for cell in self.diagonal())


def find_square(table: Table, rows: list[Packed]) -> Square | None:
    """Try each row as the first of the square, while those above it can be titles or a header."""
    for top, row in enumerate(rows[:_MOST_TITLES]):
        header = rows[top - 1].cells if top else []
        square = _by_names(table, row, rows[top + 1 :]) or _by_position(table, header, rows[top:])
        if square:
            return square
        numbers = [cell for cell in row.cells if is_number(cell)]
        if len(numbers) > 1 and not counts_up(numbers):
            body = rows[top + 1 :] if _are_ids(numbers) else []
            below = _by_position(table, row.cells, body, _ONE_SIDE) if body else None
            return below if below and below.names and below.is_hollow else None
    return None


def beside_axes(header: list[str], body: list[Packed]) -> Square | None:
    """Find a matrix that shares its rows with the cities' coordinates."""
    size, firsts = len(body), [row.first for row in body]
    blocks = [list(range(at, at + size)) for at in range(min(len(header) - size + 1, 10))]
    for columns in [[header.index(name) for name in firsts if name in header], *blocks]:
        square = Square(body, columns, [header[column] for column in columns])
        if len(set(columns)) == size > 2 and not any(map(is_axis, square.names)):
            costs = [cell for cell in square.cells(0)[1:] + square.cells(1)[2:] if cell != "0"]
            if square.is_hollow and sum(map(is_number, costs)) == 2 * size - 3:
                return square
    return None


def _are_ids(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def _by_names(table: Table, header: Packed, body: list[Packed]) -> Square | None:
    """Match the header to the first or the last cell of each row, in whatever order they stand."""
    is_cased = len({*map(str.casefold, header.cells)}) < len({*header.cells})

    def key(name: str) -> str:
        return as_id(name if is_cased else name.casefold())

    # A pivot table may have totals that have no column, and a row for the name of its index.
    strays = [row for row in body[:2] + body[-3:] if key(row.first) not in map(key, header.cells)]
    body = [
        r
        for r in body
        if r not in strays or not (is_summary(r.first) or (r.width == 1 and r is body[0]))
    ]
    if len(body) < 2:
        return None
    names, width = header.cells, max(row.width for row in body)
    if width == len(names) + 1 and key(names[0]) in {key(row.first) for row in body}:
        names = ["", *names]  # R leaves out the corner
    for at, labels in ((0, [row.first for row in body]), (width - 1, [row.last for row in body])):
        column_of = {key(name): column for column, name in enumerate(names) if column != at}
        columns = [column_of.get(key(label), -1) for label in labels]
        if len(set(columns) - {-1}) < len(labels):
            continue
        square = Square(body, columns, list(map(as_id, labels)), matched=True)
        corner = names[at] if at < len(names) else ""
        if is_number(corner) or width > max(len(names), at + 1):
            continue
        if all(map(is_number, labels)) and _may_be_costs(square, corner):
            are_costs, doubt = _weigh_labels(table, header, square, corner)
            if are_costs:
                return _by_position(table, [], [header, *body], doubt)
            square = square._replace(doubt=doubt)
        _check_spare_columns(table, Row(header.line, names), square, at)
        return square
    return None


def _may_be_costs(square: Square, corner: str) -> bool:
    """The first row and column of symmetric costs match as well as ids do."""
    diagonal = set(square.diagonal())
    in_order = square.columns == list(range(1, len(square.rows) + 1))
    return in_order and (diagonal == {corner} or (is_blank(corner) and len(diagonal) == 1))


def _weigh_labels(table: Table, header: Packed, square: Square, corner: str) -> tuple[bool, str]:
    """Return whether numbers that match like ids are the first city's costs, and any doubt.

    Ids are whole, and mostly in order or of another size than costs.
    """
    size = min(len(square.rows), 200)
    mark = "," if any("," in row.text for row in square.rows[:size]) else "."
    labels = to_numbers("\n".join(square.names), mark)
    inner = np.array([to_numbers("\n".join(square.cells(c)[:size]), mark) for c in range(size)])
    np.fill_diagonal(inner, np.nan)
    costs, is_like_diagonal = inner[~np.isnan(inner)], corner == square.diagonal()[0]
    if (labels % 1).any() or size < 3:
        return True, ""
    is_symmetric = len(costs) > 0 and np.array_equal(inner, inner.T, equal_nan=True)
    if counts_up(square.names):
        if is_like_diagonal and is_symmetric and size < _SURE_COUNT and not (costs % 1).any():
            raise InputError(
                f"{table.at(header.line)}: {quoted(', '.join(square.names))} may be ids or costs; "
                "write a word in the first cell for ids, or 0 for costs"
            )
        return False, ""
    if not is_symmetric:
        return False, ""
    if are_unlike(labels, costs) or ((np.diff(labels) > 0).all() and not is_like_diagonal):
        return False, "its first row and column are taken as ids; for costs, put 0 in the corner"
    return True, "its first row and column are taken as costs; for ids, put a word in the corner"


def are_unlike(ids: NDArray[np.float64], costs: NDArray[np.float64]) -> bool:
    """Say whether whole numbers can hardly be one more city's costs among these."""
    is_whole, has_fractions = not (ids % 1).any(), (costs % 1 > 0).mean() > 0.3
    return bool(is_whole and (has_fractions or np.median(ids) > 5 * np.nanmax(costs)))


def _check_spare_columns(table: Table, header: Row, square: Square, labels: int) -> None:
    """Notes and totals may stand beside the square, but not a city whose row is lost."""
    first = Row(square.rows[0].line, square.rows[0].cells)
    for column in sorted(set(range(len(header.cells))) - {labels, *square.columns}):
        if is_number(first.cell(column)) and not is_summary(header.cells[column]):
            raise InputError(
                f"{table.at(header.line)}: the column {quoted(header.cells[column])} has no row; "
                "a cost matrix must be square, so add the row or remove the column"
            )


def _by_position(
    table: Table, header: list[str], body: list[Packed], doubt: str = ""
) -> Square | None:
    size, firsts, top = len(body), [row.first for row in body], body[0].cells
    width = max(row.width for row in body)
    if size < 2 or (len(header) == 1 and is_number(header[0]) and header[0] != str(size)):
        return None
    has_words = any(firsts[1:]) and not any(map(is_number, firsts[1:]))
    labelled = int(has_words or (width == size + 1 and (counts_up(firsts) or _are_ids(firsts))))
    if width != labelled + size:
        return None
    is_header = len(top) > 2 and not any(map(is_number, top))
    has_ids = not is_number(top[0]) and counts_up(top[1:]) and counts_up(firsts[1:])
    if is_header or has_ids:
        return None
    names = header[-size:] if len(header) >= size else []
    own = firsts if has_words or (labelled and not names) else names
    square = Square(body, list(range(labelled, labelled + size)), own, doubt=doubt)
    if has_words and names:
        _check_order(table, names, square)
    elif labelled and not (has_words or counts_up(firsts)):  # or a matrix has lost its first row
        is_named = len(header) == width
        return square._replace(doubt="" if is_named else _ONE_SIDE) if square.is_hollow else None
    # A table with ids is square too once it has lost a column, but then its diagonal is costs.
    starts_with_ids = not labelled and counts_up(firsts) and len(set(square.diagonal())) > 1
    return None if starts_with_ids else square


def _check_order(table: Table, names: list[str], square: Square) -> None:
    """Names that match in part, or but for a prefix, must not contradict the positions."""
    rows, columns = ([name.casefold() for name in side] for side in (square.names, names))
    if not square.is_hollow and set(_stems(rows)) == set(_stems(columns)):
        rows, columns = _stems(rows), _stems(columns)
    column_of = {name: column for column, name in enumerate(columns)}
    for city, row in enumerate(square.rows):
        if rows[city] in column_of and columns[city] != rows[city]:
            raise InputError(
                f"{table.at(row.line)}: {quoted(row.first)} is row {city + 1} but column "
                f"{column_of[rows[city]] + 1}; give rows and columns the same names"
            )


def _stems(names: list[str]) -> list[str]:
    """Take off what all names start or end with."""
    start, end = (len(commonprefix([n[::way] for n in names])) for way in (1, -1))  # noqa: RUF071
    return [name[start : len(name) - end] for name in names]
