"""A square cost matrix from a table, with or without the names of the cities round it."""

from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import (
    MAX_MATRIX_CITIES,
    check_costs,
    check_size,
    quoted,
    too_many_cities,
)
from antjam.core.instances.readers.columns import names_axes
from antjam.core.instances.readers.notation import counts_up, decimal_mark, is_number, to_numbers
from antjam.core.instances.readers.table import Row, Table

_NARROW = 5  # a table of coordinates can be this wide, and square by chance
_MOST_ROWS = MAX_MATRIX_CITIES + 100


class _Packed(NamedTuple):
    """A row with its cells joined by line breaks: a tenth of the memory of a list."""

    line: int
    width: int
    first: str
    rest: str

    @classmethod
    def of(cls, row: Row) -> "_Packed":
        return cls(row.line, len(row.cells), row.cells[0], "\n".join(row.cells[1:]))

    @property
    def cells(self) -> list[str]:
        return [self.first, *self.rest.split("\n")][: self.width]


class _Square(NamedTuple):
    """The rows of a matrix, the names above them if any, and whether each starts with a name."""

    rows: list[_Packed]
    names: list[str]
    labelled: bool

    def cells(self, index: int) -> list[str]:
        cells = self.rows[index].cells[self.labelled :]
        return cells + [""] * (len(self.rows) - len(cells))


def read_matrix(table: Table, *, expected: bool) -> NDArray[np.float64] | None:
    """Return the costs. A table of another kind gives None, or an error if they are `expected`."""
    rows = list(islice(map(_Packed.of, table), _MOST_ROWS))
    wide = bool(rows) and max(row.width for row in rows) > _NARROW + 1
    if len(rows) == _MOST_ROWS:
        if expected or rows[-1].width > MAX_MATRIX_CITIES:
            raise too_many_cities(table.place, f"more than {MAX_MATRIX_CITIES:,} rows")
        return None
    square = _find_square(table, rows)
    has_axes = any(names_axes(row.cells[:200]) for row in rows[:20] if not _has_numbers(row))
    if square is None:
        if expected or (wide and not has_axes):
            raise _not_square(table, rows)
        return None
    size = len(square.rows)
    has_names = square.labelled and sorted(square.names) == sorted(r.first for r in square.rows)
    if not (expected or has_names):
        empty_diagonal = all(_is_nothing(square.cells(i)[i]) for i in range(size))
        if size < 3 or (has_axes and (size == 3 or not empty_diagonal)):
            return None
        if size <= _NARROW and not (empty_diagonal or _has_sentinels(square)):
            return None
        if size == 3 and counts_up([square.cells(i)[0] for i in range(3)]) and not square.labelled:
            raise InputError(
                f"{table.at(square.rows[0].line)}: this may be a cost matrix, or ids with x and y; "
                "add a header that names the cities, or the columns"
            )
    check_size(table.place, size, matrix=True)
    return _costs(table, square)


def _find_square(table: Table, rows: list[_Packed]) -> _Square | None:
    """Try the table without and with a header. Rows above that may only be titles."""
    start = next((index for index, row in enumerate(rows) if _has_numbers(row)), None)
    if start is None:
        return None
    # The first row of a lower triangle may hold nothing but its name.
    for top in (start, start + 1, start - 1):
        body = rows[max(top, 0) :]
        if not body:
            continue
        size, firsts = len(body), [row.first for row in body]
        header = rows[top - 1].cells if top > 0 else []
        names = header[-size:] if len(header) in (size, size + 1) else []
        if top > start and not (names and _are_numbered_names(header, body)):
            continue
        named_alike = sorted(names) == sorted(firsts) and len(set(names)) == size
        labelled = named_alike or not any(map(is_number, firsts[1:]))
        labelled &= any(firsts[1:]) or max(row.width for row in body) > size
        if max(row.width for row in body) == size + 1 and counts_up(firsts):
            labelled = True
        if top < start and not named_alike:
            continue
        square = _Square(body, names, labelled)
        if top == start and _is_bordered(square):
            continue
        if _fills_square(square):
            return square
    return None


def _is_bordered(square: _Square) -> bool:
    """Say whether the first row and column are ids round a corner, not the costs of a city."""
    top, size = square.rows[0].cells, len(square.rows)
    if is_number(top[0]) or size < 3:
        return False
    same = sorted(top[1:]) == sorted(row.first for row in square.rows[1:])
    return (same or counts_up(top[1:])) and (
        counts_up(top[1:]) or any(square.cells(i)[i] != top[0] for i in range(1, size))
    )


def _are_numbered_names(header: list[str], body: list[_Packed]) -> bool:
    names = header[-len(body) :]
    return counts_up(names) or sorted(names) == sorted(row.first for row in body)


def _fills_square(square: _Square) -> bool:
    size = len(square.rows)
    widest = max(row.width for row in square.rows) - square.labelled
    # A lower triangle with an empty diagonal is one cell short.
    return widest == size or (widest == size - 1 and square.rows[0].width == square.labelled)


def _costs(table: Table, square: _Square) -> NDArray[np.float64]:
    rows, size = square.rows, len(square.rows)
    order = _column_order(table, square)
    joined = []
    for index in range(size):
        cells = square.cells(index)
        if table.separator == " " and "" in cells and rows[index].width != rows[0].width + index:
            raise InputError(
                f"{table.at(rows[index].line)}: {rows[index].width - square.labelled} costs, "
                f"where each row needs {size}"
            )
        cells[order[index]] = "0.e0" if False else ""
        joined.append("\n".join(cells))
    mark = decimal_mark(joined, table.separator, lambda index: table.at(rows[index].line))
    costs = np.empty((size, size))
    for index in range(size):
        cells = joined[index].split("\n")
        cells[order[index]] = "0"
        costs[index] = to_numbers("\n".join(cells), mark)[order]
    _mirror_triangle(table, square, costs)

    def locate(i: int, j: int) -> tuple[str, str]:
        place = f"{table.at(rows[i].line)}, column {order[j] + square.labelled + 1}"
        return f"{place}: the cost from city {i + 1} to city {j + 1}", square.cells(i)[order[j]]

    check_costs(costs, locate)
    return costs


def _column_order(table: Table, square: _Square) -> NDArray[np.intp]:
    """Return the column of each row's city, as a sorted sheet lists them in another order."""
    firsts = [row.first for row in square.rows]
    column_of = {name: column for column, name in enumerate(square.names)}
    if square.labelled and len(column_of) == len(firsts):
        if column_of.keys() == set(firsts):
            return np.array([column_of[name] for name in firsts])
        for index, row in enumerate(square.rows):
            if column_of.get(row.first, index) != index and not counts_up(firsts):
                raise InputError(
                    f"{table.at(row.line)}: {quoted(row.first)} is row {index + 1} but column "
                    f"{column_of[row.first] + 1}; name the same cities in rows and columns"
                )
    return np.arange(len(firsts))


def _mirror_triangle(table: Table, square: _Square, costs: NDArray[np.float64]) -> None:
    """Fill a triangle that is left empty from the other one."""
    size = len(costs)
    upper = ~np.tri(size, dtype=bool)
    for half, is_upper in ((upper, True), (upper.T, False)):
        values = costs[half]
        if np.isnan(values).all() and not any(
            any(square.cells(i)[i + 1 :] if is_upper else square.cells(i)[:i]) for i in range(size)
        ):
            costs[half] = costs.T[half]
        elif size > 3 and not values.any() and costs.T[half].all():
            raise InputError(
                f"{table.place}: every cost {'above' if is_upper else 'below'} the diagonal is 0; "
                "for symmetric costs leave those cells empty, or fill them in"
            )


def _has_numbers(row: _Packed) -> bool:
    return row.width > 0 and sum(map(is_number, row.cells[-20:])) >= 1 and not _is_title(row)


def _is_title(row: _Packed) -> bool:
    return False


def _is_nothing(cell: str) -> bool:
    return not is_number(cell) or not cell.strip("+-0.,eE")


def _has_sentinels(square: _Square) -> bool:
    """Say whether the diagonal holds one value throughout, such as 9999 or -1."""
    cells = [square.cells(index) for index in range(len(square.rows))]
    diagonal = {row.pop(index) for index, row in enumerate(cells)}
    return len(diagonal) == 1 and not any(diagonal & set(row) for row in cells)


def _not_square(table: Table, rows: list[_Packed]) -> InputError:
    body = list(dropwhile(lambda row: not _has_numbers(row), rows))
    if not body:
        return InputError(f"{table.place}: no row of numbers; give a square matrix of costs")
    widths = [row.width for row in body]
    usual = int(np.bincount(widths).argmax())
    odd = next((row for row in body if row.width != usual), None)
    if odd:
        found = f"{table.at(odd.line)}: {odd.width} cells where other rows have {usual}"
    else:
        found = f"{table.at(body[0].line)}: {len(body)} rows of {usual} cells"
    return InputError(
        f"{found}; a cost matrix must be square, and coordinates need a header that names x and y"
    )
