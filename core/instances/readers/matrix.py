"""A square cost matrix from a table, with or without the names of the cities round it."""

from collections import Counter
from itertools import compress, islice

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_MATRIX_CITIES, check_costs, check_size, too_many_cities
from antjam.core.instances.readers.columns import names_axes
from antjam.core.instances.readers.notation import counts_up, decimal_mark, is_number, to_numbers
from antjam.core.instances.readers.square import Packed, Square, find_square
from antjam.core.instances.readers.table import Row, Table

_NARROW = 5  # a table of coordinates can be this wide, and square by chance
_MOST_ROWS = MAX_MATRIX_CITIES + 100


def read_matrix(table: Table) -> tuple[NDArray[np.float64], list[str]]:
    """Return the costs of a table that must be a matrix, and its names of cities, if any."""
    rows = _rows(table)
    if (square := find_square(table, rows)) is None:
        raise _not_square(table, rows)
    return _costs(table, square), square.names


def read_if_matrix(table: Table) -> NDArray[np.float64] | None:
    """Return the costs, or None for a table of cities."""
    rows = _rows(table)
    has_axes = any(names_axes(row.cells[:200]) for row in rows[:200])
    square = find_square(table, rows)
    if square and (square.matched or _holds_costs(table, square, has_axes)):
        return _costs(table, square)
    if not square and rows and not has_axes and _count_numbers(rows[-1]) > _NARROW:
        raise _not_square(table, rows)
    return None


def _rows(table: Table) -> list[Packed]:
    rows = list(islice(map(Packed.of, table), _MOST_ROWS))
    if len(rows) == _MOST_ROWS and rows[-1].width > MAX_MATRIX_CITIES:
        raise too_many_cities(table.place, f"more than {MAX_MATRIX_CITIES:,} rows")
    # A sheet's table need not start in column A. In a triangle the empty cells are no margin.
    blanks = [len(row.text) - len(row.text.lstrip("\n")) for row in rows if _count_numbers(row)]
    if blanks and (margin := blanks[-1]) and margin == min(blanks):
        return [Packed.of(Row(row.line, row.cells[margin:] or row.cells)) for row in rows]
    return rows


def _holds_costs(table: Table, square: Square, has_axes: bool) -> bool:
    """Tell costs from a table of cities that is square by chance, mainly by the diagonal."""
    size, diagonal = len(square.rows), square.diagonal()
    is_empty = all(not is_number(cell) or not cell.strip("+-0.,eE") for cell in diagonal)
    if size < 3 or (has_axes and (size == 3 or not is_empty)):
        return False
    may_be_cities = size <= _NARROW or (square.names and not counts_up(square.names))
    if may_be_cities and not (is_empty or _is_sentinel(square, diagonal)):
        return False
    if square.columns != [0, 1, 2] or not counts_up([row.first for row in square.rows]):
        return True
    cells = np.array([square.cells(city) for city in range(size)])
    if square.rows[0].width == size and (cells != cells.T).any():
        raise InputError(
            f"{table.at(square.rows[0].line)}: this may be a cost matrix, or ids with x and y; "
            "add a header that names the cities, or the columns"
        )
    return True


def _is_sentinel(square: Square, diagonal: list[str]) -> bool:
    """Say whether the diagonal holds one value throughout, such as 9999 or -1."""
    return len(set(diagonal)) == 1 and square.cells(0).count(diagonal[0]) < len(diagonal) - 1


def _costs(table: Table, square: Square) -> NDArray[np.float64]:
    rows, size = square.rows, len(square.rows)
    check_size(table.place, size, matrix=True)
    if table.separator == " ":
        _check_widths(table, rows)
    _check_last_cell(table, square)
    written = []
    for city in range(size):
        cells = square.cells(city)
        cells[city] = "0e0"  # no hint at the notation, whatever stood there
        written.append("\n".join(cells))
    mark = decimal_mark(written, table.separator, lambda city: table.at(rows[city].line))
    costs = np.empty((size, size))
    for city, text in enumerate(written):
        costs[city] = to_numbers(text, mark)
    _mirror_triangle(table, square, costs)

    def locate(i: int, j: int) -> tuple[str, str]:
        place = f"{table.at(rows[i].line)}, column {square.columns[j] + 1}"
        return f"{place}: the cost from city {i + 1} to city {j + 1}", square.cells(i)[j]

    check_costs(costs, locate)
    return costs


def _check_widths(table: Table, rows: list[Packed]) -> None:
    """Spaces cannot hold the place of a missing cell, so rows are whole or a lower triangle."""
    if any(row.width != rows[0].width + city for city, row in enumerate(rows)):
        width = max(row.width for row in rows)
        if short := next((row for row in rows if row.width < width), None):
            raise InputError(
                f"{table.at(short.line)}: {short.width} cells where other rows have {width}; "
                "give every cost, or separate the cells by commas"
            )


def _check_last_cell(table: Table, square: Square) -> None:
    """Notice a short row whose only missing cell is the one on the diagonal, which is not read."""
    row, column = max(zip(square.rows, square.columns, strict=True), key=lambda city: city[1])
    if row.width <= column and square.diagonal().count("") == 1:
        raise InputError(
            f"{table.at(row.line)}: {row.width} cells where other rows have {column + 1}; "
            "complete the row"
        )


def _mirror_triangle(table: Table, square: Square, costs: NDArray[np.float64]) -> None:
    """Fill a triangle that is left empty from the other one."""
    size = len(costs)
    upper = ~np.tri(size, dtype=bool)
    for half, side in ((upper, "above"), (upper.T, "below")):
        values = costs[half]
        if np.isnan(values).all():
            if not any(any(compress(square.cells(i), half[i].tolist())) for i in range(size)):
                costs[half] = costs.T[half]
        elif size > 3 and not values.any() and costs.T[half].all():
            raise InputError(
                f"{table.place}: every cost {side} the diagonal is 0; "
                "for symmetric costs leave those cells empty, or fill them in"
            )


def _count_numbers(row: Packed) -> int:
    return sum(map(is_number, row.text.split("\n", 20)[:20]))


def _not_square(table: Table, rows: list[Packed]) -> InputError:
    body = [row for row in rows if _count_numbers(row)]
    if not body:
        return InputError(f"{table.place}: no row of numbers; give a square matrix of costs")
    usual = Counter(row.width for row in body).most_common(1)[0][0]
    if odd := next((row for row in body if row.width != usual), None):
        found = f"{table.at(odd.line)}: {odd.width} cells where other rows have {usual}"
    else:
        found = f"{table.at(body[0].line)}: {len(body)} rows of {usual} cells"
    return InputError(
        f"{found}; a cost matrix must be square, and coordinates need a header that names x and y"
    )
