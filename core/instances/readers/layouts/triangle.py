"""One triangle of symmetric costs: lower or upper, with or without its diagonal and names."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import check_costs, check_size
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.layouts.evidence import skipped
from antjam.core.instances.readers.layouts.square import Packed, are_unlike
from antjam.core.instances.readers.notation import (
    counts_up,
    decimal_mark,
    is_blank,
    is_number,
    to_numbers,
)
from antjam.core.instances.readers.table import Table


class _Side(NamedTuple):
    """A row without the blanks at its ends."""

    line: int
    label: str
    size: int
    text: str


def find_triangle(table: Table, rows: list[Packed]) -> Callable[[], Problem] | None:
    """Go up from the last row while each has one cost more, or one fewer, than that below it."""
    firsts = [row.first for row in rows[-2:]]
    has_words = any(not (is_number(first) or is_blank(first)) for first in firsts)
    ways = (True,) if has_words else (True, False) if _starts_with_ids(rows) else (False,)
    for labelled in ways:
        sides: list[_Side] = []
        for side in (_side(row, labelled) for row in reversed(rows)):
            step = sides[1].size - sides[0].size if sides[1:] else None
            if side is None or (
                sides and side.size - sides[-1].size not in ([step] if step else [1, -1])
            ):
                break
            sides.append(side)
        sides.reverse()
        tops = [counts_up(side.text.split("\n")) for side in sides[:2]]
        if tops == [True, False] and sides[0].size >= 4 - sides[0].text.startswith(
            "0"
        ):  # the columns' numbers
            del sides[0]
        above = rows[: len(rows) - len(sides)]
        if _is_whole(sides, above):
            return partial(_read, table, sides, above)
    return None


def _starts_with_ids(rows: list[Packed]) -> bool:
    """Ids beside the costs would pass for the costs to a first city, so they need evidence."""
    last = rows[-5:] if rows[5:] else rows[len(rows) > 3 :]
    firsts = [row.first for row in last]
    if len(set(firsts)) < max(len(firsts), 2) or not all(map(str.isdecimal, firsts)):
        return False
    if min(row.width for row in rows[-1:] + rows[:2]) > 1:  # no row could be a triangle's tip
        return True
    others = [cell for row in last for cell in row.cells[1:20] if is_number(cell) and cell != "0"]
    costs = to_numbers("\n".join(others), "," if any("," in cell for cell in others) else ".")
    if others and are_unlike(to_numbers("\n".join(firsts), "."), costs):
        return True
    is_counted = counts_up(firsts) and (len(rows) >= 5 or counts_up(rows[0].cells[-2:]))
    return is_counted and rows[-1].last != "0"


def _side(row: Packed, labelled: bool) -> _Side | None:
    label, cells = (row.first, row.cells[1:]) if labelled else ("", row.cells)
    filled = [at for at, cell in enumerate(cells) if not is_blank(cell)]
    cells = cells[filled[0] : filled[-1] + 1] if filled else []
    if (labelled and not label) or (
        cells and 2 * sum(map(is_number, cells[:20])) <= len(cells[:20])
    ):
        return None
    return _Side(row.line, label, len(cells), "\n".join(cells))


def _is_whole(sides: list[_Side], above: list[Packed]) -> bool:
    """The shortest row has one cost or none, and what stands above is no part of the costs."""
    counts = [side.size for side in sides]
    if len(sides) < 2 or min(counts) > 1 or max(counts) < 2:
        return False
    numbers = ([cell for cell in row.cells if is_number(cell)] for row in above)
    labels = {side.label for side in sides}
    return all(
        len(found) < 2 or counts_up(found) or len({*found} - labels) < 2 for found in numbers
    )


def _read(table: Table, sides: list[_Side], above: list[Packed]) -> Problem:
    is_lower, filled = sides[0].size < sides[1].size, [side for side in sides if side.size]
    check_size(table.place, max(len(filled), 3), matrix=True)
    mark = decimal_mark(
        [s.text for s in filled], table.separator, lambda r: table.at(filled[r].line)
    )
    values = [to_numbers(side.text, mark) for side in filled]
    has_diagonal = len(filled) == len(sides) and _is_diagonal(values, is_lower)
    size = len(filled) + (not has_diagonal)
    check_size(table.place, size, matrix=True)
    stated = [row for row in above if row.width == 1 and is_number(row.first)]
    if stated and stated[-1].first != str(size):
        raise InputError(
            f"{table.at(stated[-1].line)}: the lone number {stated[-1].first} is not the count of "
            f"the triangle's cities, {size}; complete the triangle, or remove that row"
        )

    top = size - len(filled) if is_lower else 0
    costs = np.zeros((size, size))
    for city, row in enumerate(values, top):
        costs[city, slice(len(row)) if is_lower else slice(size - len(row), size)] = row

    def locate(i: int, j: int) -> tuple[str, str]:
        side = filled[i - top]
        text = side.text.split("\n")[j if is_lower else j - size]
        return f"{table.at(side.line)}: the cost between city {i + 1} and city {j + 1}", text

    check_costs(costs, locate)
    np.fill_diagonal(costs, 0)
    header = [cell for cell in above[-1].cells if cell] if above else []
    names = _names([side.label for side in sides], header, size, is_lower)
    half = "lower" if is_lower else "upper"
    shape = f"{half} triangle {'with' if has_diagonal else 'without'} its diagonal"
    titles = len(above) - len(stated) - (len(header) >= size - 1)
    return Problem(Rule.EXPLICIT, costs + costs.T, None, names, (shape, *skipped(titles)))


def _is_diagonal(values: list[np.ndarray], is_lower: bool) -> bool:
    """A diagonal holds one value throughout, which is no cost: 0, or one such as -1 or 9999."""
    ends = np.nan_to_num([row[-1] if is_lower else row[0] for row in values])
    others = [row[:-1] if is_lower else row[1:] for row in values]
    largest = max(row.max(initial=0) for row in others)
    return bool((ends == ends[0]).all() and (ends[0] <= 0 or ends[0] > largest))


def _names(labels: list[str], header: list[str], size: int, is_lower: bool) -> tuple[str, ...]:
    """Without its diagonal, one city has a column but no row, as when R prints a `dist`."""
    if not all(labels):
        return tuple(header) if len(header) == size else ()
    if len(labels) == size:
        return tuple(labels)
    rowless = [name for name in header[-size:] if name not in labels][-1:]
    if not rowless:
        return ()
    return (*rowless, *labels) if is_lower else (*labels, *rowless)
