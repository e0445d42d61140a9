"""A square cost matrix from a table, with or without the names of the cities round it."""

import warnings
from collections import Counter
from functools import partial
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError, InputWarning
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_MATRIX_CITIES, check_costs, check_size, too_many_cities
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers import words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.evidence import Evidence, Fit, skipped
from antjam.core.instances.readers.layouts.header import named_header
from antjam.core.instances.readers.layouts.square import Packed, Square, beside_axes, find_square
from antjam.core.instances.readers.layouts.triangle import find_triangle
from antjam.core.instances.readers.notation import (
    counts_up,
    decimal_mark,
    is_blank,
    is_number,
    to_numbers,
)
from antjam.core.instances.readers.table import Row, Table

_NARROW = 5  # a table of coordinates can be this wide, and square by chance
_SPARE_ROWS = 200


def fit(table: Table, hints: Hints) -> Fit:
    has_axes, rows = (top := named_header(table)) is not None, []
    try:
        rows = _rows(table)
        if top is not None and (square := beside_axes(rows[top].cells, rows[top + 1 :])):
            return Fit(Evidence.NAMES, partial(_read, table, square, rows), "a cost matrix")
        square, fault = find_square(table, rows), None
    except InputError as error:
        square, fault = None, error
    if not (square and square.matched) and (read := find_triangle(table, rows)):
        return Fit(Evidence.PATTERN, read, "a triangle of costs")
    if square:
        evidence = _evidence(square, has_axes)
        return Fit(evidence, partial(_read, table, square, rows), "a cost matrix")
    is_wide = not has_axes and rows and _count_numbers(rows[-1]) > _NARROW
    evidence = Evidence.PATTERN if fault or is_wide else Evidence.NONE
    if hints.for_replay:  # and so not cities
        evidence = max(evidence, Evidence.POSSIBLE)
    return Fit.broken(evidence, fault or _not_square(table, rows))


def _rows(table: Table) -> list[Packed]:
    """Read all rows, or of a table that is far too long to be square, enough to show that."""
    rows: list[Packed] = []
    widest = 0
    for row in table:
        rows.append(Packed.of(row))
        if (widest := max(widest, len(row.cells))) > MAX_MATRIX_CITIES + _SPARE_ROWS and len(
            rows
        ) > 2:
            raise too_many_cities(table.place, f"rows of {widest:,} cells")
        if len(rows) > (MAX_MATRIX_CITIES if table.separator == " " else widest) + _SPARE_ROWS:
            break
    rows = _unwrapped(rows) if table.separator == " " else rows
    # A sheet's table need not start in column A. In a triangle the empty cells are no margin.
    blanks = [len(row.text) - len(row.text.lstrip("\n")) for row in rows if _count_numbers(row)]
    if blanks and (margin := blanks[-1]) and margin == min(blanks):
        return [Packed.of(Row(row.line, row.cells[margin:] or row.cells)) for row in rows]
    return rows


def _unwrapped(rows: list[Packed]) -> list[Packed]:
    """Join the blocks of columns in which R prints a wide matrix, each under its own header."""
    labels = [row.first for row in rows]
    height = labels.index(labels[1], 2) - 1 if len(rows) > 5 and labels[1] in labels[2:] else 0
    if height < 3 or len(rows) % height:
        return rows
    blocks = [rows[top : top + height] for top in range(0, len(rows), height)]
    if any([row.first for row in block[1:]] != labels[1:height] for block in blocks):
        return rows
    return [
        Packed.of(Row(first.line, first.cells + [c for row in rest for c in row.cells[at > 0 :]]))
        for at, (first, *rest) in enumerate(zip(*blocks, strict=True))
    ]


def _evidence(square: Square, has_axes: bool) -> Evidence:
    """Tell costs from a table of cities that is square by chance, mainly by the diagonal."""
    size, diagonal = len(square.rows), square.diagonal()
    if square.matched:
        return Evidence.BOTH
    is_empty = square.is_hollow
    if size < 3 or (has_axes and (size == 3 or not is_empty)):
        return Evidence.NONE
    may_be_cities = size <= _NARROW or (square.names and not counts_up(square.names))
    if may_be_cities and not (is_empty or _is_sentinel(square, diagonal)):
        return Evidence.NONE
    if square.columns == [0, 1, 2] and counts_up([row.first for row in square.rows]):
        cells = np.array([square.cells(city) for city in range(size)])
        if square.rows[0].width == size and (cells != cells.T).any():
            return Evidence.SHAPE
    return Evidence.BOTH if has_axes else Evidence.PATTERN


def _is_sentinel(square: Square, diagonal: list[str]) -> bool:
    """Say whether the diagonal holds one value throughout, such as 9999 or -1."""
    return len(set(diagonal)) == 1 and square.cells(0).count(diagonal[0]) < len(diagonal) - 1


def _read(table: Table, square: Square, all_rows: list[Packed]) -> Problem:
    rows, size = square.rows, len(square.rows)
    check_size(table.place, min(size, max(size - 1, MAX_MATRIX_CITIES)), matrix=True)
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
    facts = ["a matrix, from row to column", *_mirror_triangle(table, square, costs)]

    diagonal = np.nan_to_num(to_numbers("\n".join(square.diagonal()), mark))
    kept = _without_totals(costs, diagonal, square.names or [""] * size)
    facts += ["totals left out"] * (kept != slice(0, size))
    costs = costs[kept, kept]
    check_size(table.place, len(costs), matrix=True)

    def locate(i: int, j: int) -> tuple[str, str]:
        place = f"{table.at(rows[kept][i].line)}, column {square.columns[kept][j] + 1}"
        text = square.cells(kept.start + i)[kept][j]
        return f"{place}: the cost from city {i + 1} to city {j + 1}", text

    check_costs(costs, locate)
    above = [row for row in all_rows if row.line < rows[0].line]
    corner, doubt = above[-1].first if above else "", square.doubt
    if corner not in square.names and words.end_of("".join(words.words_of(corner)[:1])) == "to":
        if "\\" in corner:
            costs, facts[0] = costs.T.copy(), "a matrix, from column to row"
        elif not np.array_equal(costs, costs.T, equal_nan=True):
            doubt = r"rows are taken as origins, despite the corner; write from\to or to\from there"
    if doubt:
        warnings.warn(f"{table.at(rows[0].line)}: {doubt}", InputWarning, stacklevel=1)
    passed = len(all_rows) - size - any(row.width >= size for row in above)
    return Problem(
        Rule.EXPLICIT, costs, None, tuple(square.names[kept]), (*facts, *skipped(passed))
    )


def _without_totals(
    costs: NDArray[np.float64], diagonal: NDArray[np.float64], names: list[str]
) -> slice:
    """Beside one sure summary, another is known by its name, or by a corner that is not empty."""
    size = len(costs)
    for before, after in ((0, 3), (0, 2), (2, 0), (1, 1), (0, 1), (1, 0)):
        kept, ends = slice(before, size - after), [*range(before), *range(size - after, size)]
        if size - len(ends) >= 3:
            rest = [c for c in ends if not _is_total(costs, diagonal, c, kept, names[c])]
            rest = [c for c in rest if rest == ends or not words.is_summary(names[c])]
            if not rest or (rest != ends and diagonal[rest].all() and not diagonal[kept].any()):
                return kept
    return slice(0, size)


def _is_total(
    costs: NDArray[np.float64], diagonal: NDArray[np.float64], city: int, others: slice, name: str
) -> bool:
    """Say whether a row and its column sum up the others, by their name or by their values."""
    inner, own = costs[others, others], diagonal[others]
    if words.is_summary(name) and diagonal[city]:
        return True

    def holds(divisor: int) -> bool:
        margins = (costs[others, city], costs[city, others])
        sums = ((inner.sum(axis=axis) + own) / divisor for axis in (1, 0))
        return all(np.allclose(*two, rtol=0.005, atol=0) for two in zip(margins, sums, strict=True))

    # Means pass for costs if all are alike, but then the corner would be empty too.
    may_be_means = diagonal[city] and not own.any()
    return (inner.any() and holds(1)) or bool(
        may_be_means and (holds(len(own)) or holds(len(own) - 1))
    )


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


def _mirror_triangle(table: Table, square: Square, costs: NDArray[np.float64]) -> list[str]:
    """Fill a triangle that is left empty from the other one, and return that fact."""
    size = len(costs)
    upper = ~np.tri(size, dtype=bool)
    for half, side in ((upper, "above"), (upper.T, "below")):
        values = costs[half]
        if np.isnan(values).all():
            cells = (compress(square.cells(i), half[i].tolist()) for i in range(size))
            if all(all(map(is_blank, row)) for row in cells):
                costs[half] = costs.T[half]
                return [f"mirrored {side} the diagonal"]
        elif not values.any() and costs.T[half].all():
            raise InputError(
                f"{table.place}: every cost {side} the diagonal is 0; "
                "for symmetric costs leave those cells empty, or fill them in"
            )
    return []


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
        many = "more than " * (len(rows) > usual + _SPARE_ROWS)
        found = f"{table.at(body[0].line)}: {many}{len(body)} rows of {usual} cells"
    return InputError(
        f"{found}; a cost matrix must be square, and coordinates need a header that names x and y"
    )
