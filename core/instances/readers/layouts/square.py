"""Where in a table the square of a cost matrix lies, among titles and the names of cities."""

import re
from os.path import commonprefix
from typing import NamedTuple

import numpy as np

from antjam.core.instances.limits import Floats, quoted
from antjam.core.instances.readers.notation import as_id, counts_up, is_blank, is_cost, roughly
from antjam.core.instances.readers.table import Packed, Table
from antjam.core.instances.readers.words import composed, folded, is_axis, is_numbering, is_summary

_MOST_TITLES = 30
_MOST_LABELS = 4  # columns before the costs, such as an id, a name and an address
_ONE_SIDE = "the numbers on one side are taken as ids; to confirm that, put them on both"
_SURE_COUNT = 5  # fewer consecutive numbers may well be costs


class Square(NamedTuple):
    """Each city's row, column and name, if any. `matched`: rows and columns have the same names."""

    rows: list[Packed]
    columns: list[int]
    names: list[str]
    matched: bool = False
    doubt: str = ""  # what was decided on weak evidence
    triangle: str = ""  # its kind, if the rows were made from one

    def cells(self, city: int, diagonal: str = "") -> list[str]:
        """Return the costs from a city as they are written, but for any other `diagonal`."""
        cells = self.rows[city].cells
        cells += [""] * (max(self.columns) + 1 - len(cells))
        cells[self.columns[city]] = diagonal or cells[self.columns[city]]
        return [cells[column] for column in self.columns]

    def diagonal(self) -> list[str]:
        return list(map(Packed.cell, self.rows, self.columns))

    @property
    def is_hollow(self) -> bool:
        """Whether the diagonal is 0 or empty, or holds one word for that."""
        marks = {c for c in self.diagonal() if not is_blank(c)}
        costs = set(filter(is_cost, marks))
        return len(marks - costs) < 2 and not re.search("[1-9]", "".join(costs))


def find_square(table: Table, rows: list[Packed]) -> Square | None:
    """Try each row as the first of the square, while those above it can be titles or a header."""
    for top, row in enumerate(rows[:_MOST_TITLES]):
        header, body = rows[top - 1].cells if top else [], rows[top + 1 :]
        if any(map(_is_header, body[:3])) and (row.width < 3 or counts_up(row.cells[-3:])):
            continue
        matched = _by_names(table, header, row, body)
        if square := matched or _by_position(table, header, rows[top:], ""):
            return square
        numbers = list(filter(is_cost, row.cells))
        if len(numbers) > 1 and not counts_up(numbers):
            below = body and are_ids(numbers) and _by_position(table, row.cells, body, _ONE_SIDE)
            return below if below and below.names and below.is_hollow else None
    return None


def beside_axes(header: list[str], body: list[Packed]) -> Square | None:
    """Find a matrix that shares its rows with the cities' coordinates."""
    size, firsts = len(body), [row.first for row in body]
    blocks = [list(range(at, at + size)) for at in range(min(len(header) - size + 1, 10))]
    for columns in [[header.index(name) for name in firsts if name in header], *blocks]:
        square = Square(body, columns, [header[column] for column in columns])
        if len(set(columns)) == size > 2 and not any(map(is_axis, square.names)):
            costs = square.cells(0)[1:] + square.cells(1)[2:]
            if square.is_hollow and "0" not in costs and all(map(is_cost, costs)):
                return square
    return None


def are_ids(cells: list[str]) -> bool:
    return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)


def are_unlike(ids: Floats, costs: Floats) -> bool:
    """Say whether whole numbers can hardly be one more city's costs among these."""
    return bool((costs % 1 > 0).mean() > 0.3 or np.median(ids) > 5 * np.nanmax(costs))


def _is_header(row: Packed) -> bool:
    return sum(not is_blank(cell) for cell in row.cells) > 2 and not re.search(r"\n\d", row.text)


def _by_names(table: Table, above: list[str], header: Packed, body: list[Packed]) -> Square | None:
    """Match the header to one of each row's first cells or to its last, in whatever order."""
    names = header.cells
    is_cased = len({*map(folded, names)}) < len({*names})

    def key(name: str) -> str:
        return as_id(composed(name) if is_cased else folded(name))

    # A pivot table may have totals that have no column, and a row for the name of its index.
    strays = [row for row in body[:2] + body[-3:] if is_summary(row.first)]
    strays += [row for row in body[:1] if row.width == 1]
    strays = [row for row in strays if key(row.first) not in map(key, names)]
    if len(body := [row for row in body if row not in strays]) < 2:
        return None
    width = max(row.width for row in body)
    if width == len(names) + 1 and key(names[0]) in {key(row.first) for row in body}:
        names = ["", *names]  # R leaves out the corner
    for at in (0, width - 1, *range(1, min(_MOST_LABELS, width - len(body)))):
        labels = [row.last if at == width - 1 else row.cell(at) for row in body]
        column_of = {key(name): column for column, name in enumerate(names) if column != at}
        columns = [column_of.get(key(label), -1) for label in labels]
        corner, are_numbers = "".join(names[at : at + 1]), all(map(is_cost, labels))
        if len(set(columns) - {-1}) < len(labels) or width > max(len(names), at + 1):
            continue
        if is_cost(corner) or (are_numbers and 0 < at < width - 1 and is_blank(corner)):
            continue  # these are the first city's costs
        square = Square(body, columns, list(map(as_id, labels)), matched=True)
        are_costs, doubt = _weigh_labels(table, header, square, corner) if are_numbers else (0, "")
        if are_costs:
            return _by_position(table, above if above[1:] else [], [header, *body], doubt)
        _check_spares(table, header, names, square, at)
        return square._replace(doubt=doubt)
    return None


def _weigh_labels(table: Table, header: Packed, square: Square, corner: str) -> tuple[bool, str]:
    """Return whether numbers that match like ids are the first city's costs, and any doubt.

    The first row and column of symmetric costs match as well as ids do. But ids are whole, and
    mostly in order or of another size than costs.
    """
    diagonal, size = set(square.diagonal()), min(len(square.rows), 200)
    is_like_diagonal = diagonal == {corner}
    is_in_order = square.columns == list(range(1, len(square.rows) + 1))
    if not (is_in_order and (is_like_diagonal or is_blank(corner))):
        return False, ""
    labels = roughly(square.names)
    if len(diagonal) == 1 and ((labels % 1).any() or size < 3):
        return True, ""
    inner = roughly([c for city in range(size) for c in square.cells(city, "-")[:size]])
    costs, inner = inner[~np.isnan(inner)], inner.reshape(size, size)
    if not (len(costs) and np.array_equal(inner, inner.T, equal_nan=True)):
        return False, ""
    if counts_up(square.names):
        if is_like_diagonal and size < _SURE_COUNT and not (costs % 1).any():
            fault = f"{quoted(', '.join(square.names))} may be ids or costs"
            raise table.refusal(header, fault, "put a word in the corner for ids, or 0 for costs")
        return False, ""
    is_sorted = (np.diff(labels) > 0).all() and not is_like_diagonal
    if len(diagonal) > 1 or is_sorted or are_unlike(labels, costs):
        return False, "its first row and column are taken as ids; for costs, put 0 in the corner"
    return True, "its first row and column are taken as costs; for ids, put a word in the corner"


def _check_spares(table: Table, top: Packed, names: list[str], square: Square, at: int) -> None:
    """Ids, notes and totals may stand beside the square, but not a city whose row is lost."""
    are_times = ":" in "".join(square.cells(0) + square.cells(1))
    for column in sorted(set(range(len(names))) - {at, *square.columns}):
        name, cells = names[column], [row.cell(column) for row in square.rows]
        is_before = max(column, at) < min(square.columns)
        is_id = is_numbering(name) or (is_before and (column < at or counts_up(cells)))
        if is_cost(cells[0]) and not (is_id or is_summary(name) or (":" in cells[0]) > are_times):
            way_out = "a cost matrix must be square, so add the row or remove the column"
            raise table.refusal(top, f"the column {quoted(name)} has no row", way_out)


def _by_position(table: Table, header: list[str], body: list[Packed], doubt: str) -> Square | None:
    size, firsts, top = len(body), [row.first for row in body], body[0].cells
    before = max(row.width for row in body) - size  # the columns of labels
    is_title = not (before or top[1:] or is_blank(top[0]))
    is_header = (len(top) > 2 or is_title) and not any(map(is_cost, top))
    has_ids = not is_cost(top[0]) and counts_up(top[1:]) and counts_up(firsts[1:])
    is_miscounted = len(header) == 1 and is_cost(header[0]) and header[0] != str(size)
    if size < 2 or not 0 <= before <= _MOST_LABELS or is_header or has_ids or is_miscounted:
        return None
    labels = [[row.cell(column) for row in body] for column in range(max(before, 1))]
    worded = [cells for cells in labels if any(cells[1:]) and not any(map(is_cost, cells[1:]))]
    names = header[-size:] if len(header) >= size else []
    own = worded[0] if worded else names or firsts[: size * before]
    square = Square(body, list(range(before, before + size)), own, doubt=doubt)
    if not before:
        # A table with ids is square too once it has lost a column, but its diagonal is then costs.
        return None if worded or (counts_up(firsts) and len(set(square.diagonal())) > 1) else square
    # Other numbers in the last column of labels may be the costs to a city whose row is lost.
    is_sure = labels[-1] in worded or counts_up(labels[-1])
    has_costs = size > 2 and any(all(map(is_cost, square.cells(c, "0"))) for c in (0, -1))
    if before > 1 and not (worded and is_sure and has_costs and square.is_hollow):
        return None
    if not is_sure:
        doubt = "" if len(header) == size + 1 else _ONE_SIDE
        return square._replace(doubt=doubt) if are_ids(firsts) and square.is_hollow else None
    if worded and names:
        _check_order(table, names, square)
    return square


def _check_order(table: Table, names: list[str], square: Square) -> None:
    """Names that match in part, or but for a prefix, must not contradict the positions."""
    rows, columns = (list(map(folded, side)) for side in (square.names, names))
    if not square.is_hollow and set(_stems(rows)) == set(_stems(columns)):
        rows, columns = _stems(rows), _stems(columns)
    column_of = {name: column for column, name in enumerate(columns)}
    for city, (row, name) in enumerate(zip(square.rows, rows, strict=True)):
        if name in column_of and columns[city] != name:
            fault = f"is row {city + 1} but column {column_of[name] + 1}"
            raise table.refusal(row, f"{quoted(square.names[city])} {fault}", "name both alike")


def _stems(names: list[str]) -> list[str]:
    """Take off what all names start or end with."""
    start, end = (len(commonprefix([n[::way] for n in names])) for way in (1, -1))  # noqa: RUF071
    return [name[start : len(name) - end] for name in names]
