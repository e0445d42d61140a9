"""A square cost matrix from a table, with or without the names of the cities round it."""

from collections import Counter
from functools import partial
from itertools import compress

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances import limits
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import MAX_MATRIX_CITIES, Floats, warn
from antjam.core.instances.readers import doubts, notation, words
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts.evidence import Evidence, Fit
from antjam.core.instances.readers.layouts.header import named_header
from antjam.core.instances.readers.layouts.square import Square, beside_axes, find_square
from antjam.core.instances.readers.layouts.triangle import find_triangle
from antjam.core.instances.readers.notation import counts_up, is_blank, is_cost, to_numbers
from antjam.core.instances.readers.table import Packed, Table

_NARROW = 5  # a table of coordinates can be this wide, and square by chance
_SPARE_ROWS = 200


def fit(table: Table, hints: Hints) -> Fit:
    top, rows, square, fault = named_header(table), [], None, None
    try:
        rows = _rows(table)
        if top is not None and (square := beside_axes(rows[top].cells, rows[top + 1 :])):
            return Fit(Evidence.NAMES, partial(_read, table, square, rows), "a cost matrix")
        square = find_square(table, rows)
    except InputError as error:
        fault = error
    if not (square and square.matched) and (triangle := find_triangle(rows)):
        return Fit(Evidence.PATTERN, partial(_read, table, triangle, rows), "a triangle of costs")
    if square:
        evidence = _evidence(square, has_axes=top is not None)
        return Fit(evidence, partial(_read, table, square, rows), "a cost matrix")
    is_wide = top is None and rows and _count_costs(rows[-1]) > _NARROW
    least = Evidence.POSSIBLE if hints.for_replay else Evidence.NONE  # a replay takes no cities
    return Fit(Evidence.PATTERN if fault or is_wide else least, fault or _not_square(table, rows))


def _rows(table: Table) -> list[Packed]:
    """Read all rows, or of a table that is far too long to be square, enough to show that."""
    rows: list[Packed] = []
    widest = MAX_MATRIX_CITIES if table.separator == " " else 0
    for row in table:
        rows.append(Packed.of(row.line, row.cells))
        if (widest := max(widest, len(row.cells))) > MAX_MATRIX_CITIES + _SPARE_ROWS and rows[2:]:
            raise limits.too_many_cities(table.place, f"rows of {widest:,} cells")
        if len(rows) > widest + _SPARE_ROWS:
            break
    rows = _unwrapped(rows) if table.separator == " " else rows
    # A sheet's table need not start in column A. In a triangle the empty cells are no margin.
    blanks = [len(row.text) - len(row.text.lstrip("\n")) for row in rows if _count_costs(row)]
    if blanks and (margin := blanks[-1]) and margin == min(blanks):
        return [Packed.of(row.line, row.cells[margin:] or row.cells) for row in rows]
    return rows


def _unwrapped(rows: list[Packed]) -> list[Packed]:
    """Join the blocks of columns in which R prints a wide matrix, each under its own header."""
    labels = [row.first for row in rows]
    height = labels.index(labels[1], 2) - 1 if len(rows) > 5 and labels[1] in labels[2:] else 0
    blocks = [rows[top : top + height] for top in range(0, len(rows), max(height, 1))]
    if height < 3 or any([row.first for row in block[1:]] != labels[1:height] for block in blocks):
        return rows
    return [
        Packed.of(first.line, first.cells + [c for row in rest for c in row.cells[at > 0 :]])
        for at, (first, *rest) in enumerate(zip(*blocks, strict=True))
    ]


def _evidence(square: Square, *, has_axes: bool) -> Evidence:
    """Tell costs from a table of cities that is square by chance, mainly by the diagonal."""
    size, diagonal, is_hollow = len(square.rows), square.diagonal(), square.is_hollow
    if square.matched or (has_axes and is_hollow and size > 3):
        return Evidence.BOTH
    is_sentinel = len(set(diagonal)) == 1 and square.cells(0).count(diagonal[0]) < size - 1  # 9999
    may_be_cities = size <= _NARROW or (square.names and not counts_up(square.names))
    if size < 3 or has_axes or (may_be_cities and not (is_hollow or is_sentinel)):
        return Evidence.NONE
    if square.columns == [0, 1, 2] and counts_up([row.first for row in square.rows]):
        cells = np.array([square.cells(city) for city in range(size)])
        if square.rows[0].width == size and (cells != cells.T).any():
            return Evidence.SHAPE
    return Evidence.PATTERN


def _read(table: Table, square: Square, all_rows: list[Packed]) -> Contents:
    rows, size = square.rows, len(square.rows)
    limits.check_size(table.place, min(size, max(size - 1, MAX_MATRIX_CITIES)), matrix=True)
    above = [row for row in all_rows if row.line < rows[0].line]
    _check_whole(table, square, above)
    # Whatever stands on the diagonal is no hint at the notation.
    texts = ["\n".join(square.cells(city, diagonal="0e0")) for city in range(size)]
    mark = notation.cost_mark(texts, table.separator, lambda city: table.at(rows[city].line))
    costs = np.fromiter((to_numbers(text, mark) for text in texts), (float, size), size)
    np.fill_diagonal(costs, to_numbers("\n".join(square.diagonal()), mark))
    mirrored = _mirror_triangle(square, costs)
    facts = [square.triangle] if square.triangle else ["a matrix, from row to column", *mirrored]

    kept = slice(0, size) if square.triangle else _without_totals(table, square, costs)
    facts += notation.unit_of(mark) + ["totals left out"] * (kept != slice(0, size))
    np.fill_diagonal(costs, costs.diagonal() * (not square.matched))  # an empty cell stays NaN
    costs = costs[kept, kept]
    limits.check_size(table.place, len(costs), matrix=True)

    def locate(i: int, j: int) -> tuple[str, str]:
        i, j = i + kept.start, j + kept.start
        i, j = (j, i) if mirrored and not square.cells(i)[j] else (i, j)
        column = "" if square.triangle else f", column {table.reference(square.columns[j])}"
        ends = f"from city {i - kept.start + 1} to city {j - kept.start + 1}"
        return f"{table.at(rows[i].line)}{column}: the cost {ends}", square.cells(i)[j]

    limits.check_costs(costs, locate)
    corner, doubt = above[-1].first if above and not square.triangle else "", square.doubt
    if corner not in square.names and words.end_of("".join(words.words_of(corner)[:1])) == "to":
        if "\\" in corner:
            costs, facts[0] = costs.T.copy(), "a matrix, from column to row"
        elif not np.array_equal(costs, costs.T, equal_nan=True):
            doubt = r"rows are taken as origins, despite the corner; write from\to or to\from there"
    if doubt:
        warn(table.at(rows[0].line), doubt)
    others = len(all_rows) - len({row.line for row in rows})
    has_count = any(row.text == str(size) for row in above)
    has_header = any(row.width >= size - bool(square.triangle) for row in above)
    facts += table.skipped(rows[0].line, others - has_header - has_count)
    unit = "minutes" if mark == ":" else "" if corner in square.names else words.unit_of(corner)
    return Contents(Rule.EXPLICIT, costs, None, tuple(square.names[kept]), tuple(facts), unit=unit)


def _without_totals(table: Table, square: Square, costs: Floats) -> slice:
    """Leave out first or last rows of sums or means. Their values alone could be a depot's."""
    size, names = len(costs), square.names or [""] * len(costs)
    diagonal, is_empty = np.nan_to_num(costs.diagonal()), np.isnan(costs.diagonal())
    for before, after in ((0, 3), (0, 2), (2, 0), (1, 1), (0, 1), (1, 0)):
        kept, ends = slice(before, size - after), [*range(before), *range(size - after, size)]
        if size - len(ends) < 3:
            continue
        named = {city for city in ends if words.is_summary(names[city])}
        guessed, sums = {*ends} - named, {c for c in ends if doubts.sums_up(costs, c, kept)}
        # Unlike a city, totals have a corner that is not like the rest of the diagonal.
        odd = {c for c in ends if diagonal[c] or (c in sums and is_empty[c] > is_empty[before])}
        is_shown = sums or diagonal[list(named)].any()
        if is_shown and odd >= guessed and (sums >= guessed or not diagonal[kept].any()):
            for city in guessed:
                note = "this row seems to sum up the others, and is left out"
                way_out = 'name totals "Total", and give a city a 0 on the diagonal'
                warn(table.at(square.rows[city].line), f"{note}; {way_out}")
            return kept
    return slice(0, size)


def _check_whole(table: Table, square: Square, above: list[Packed]) -> None:
    """Notice a missing cell that no separator shows, or that would stand on the diagonal."""
    rows, width = square.rows, max(row.width for row in square.rows)
    last = square.columns.index(max(square.columns))
    is_cut = rows[last].width <= square.columns[last] and square.diagonal().count("") == 1
    short = [rows[last]] if is_cut else []
    if table.separator == " " and any(r.width != rows[0].width + c for c, r in enumerate(rows)):
        short = [row for row in rows if row.width < width]
    if short and not square.triangle:
        fault = f"{short[0].width} cells where other rows have {width}"
        raise table.refusal(short[0], fault, "give every cost, with commas between them")
    counts = [row for row in above if row.width == 1 and is_cost(row.first)]
    if square.triangle and counts and counts[-1].first != str(len(rows)):
        fault = f"the lone number {counts[-1].first} is not the count of the cities, {len(rows)}"
        raise table.refusal(counts[-1], fault, "complete the triangle, or remove that row")


def _mirror_triangle(square: Square, costs: Floats) -> list[str]:
    """Fill a triangle that is left empty from the other one, and return that fact."""
    upper = ~np.tri(len(costs), dtype=bool)
    for half, side in ((upper, "above"), (upper.T, "below")):
        cells = (set(compress(square.cells(i), row.tolist())) for i, row in enumerate(half))
        if np.isnan(costs[half]).all() and all(all(map(is_blank, row)) for row in cells):
            costs[half] = costs.T[half]
            return [f"mirrored {side} the diagonal"]
    return []


def _count_costs(row: Packed) -> int:
    return sum(map(is_cost, row.text.split("\n", 20)[:20]))


def _not_square(table: Table, rows: list[Packed]) -> InputError:
    if not (body := [row for row in rows if _count_costs(row)]):
        return InputError(f"{table.place}: no row of numbers; give a square matrix of costs")
    usual = Counter(row.width for row in body).most_common(1)[0][0]
    way_out = "a cost matrix must be square, and coordinates need a header that names x and y"
    if odd := next((row for row in body if row.width != usual), None):
        return table.refusal(odd, f"{odd.width} cells where other rows have {usual}", way_out)
    many = "more than " * (len(rows) > usual + _SPARE_ROWS)
    return table.refusal(body[0], f"{many}{len(body)} rows of {usual} cells", way_out)
