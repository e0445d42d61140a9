"""The search for an ant's cheapest unvisited city.

Bytes rule out most cities, 64 in one instruction, or on a large instance a tree does. The few
that remain are costed exactly.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import VISITED, Unvisited, open16, padded
from antjam.core.colony.step.trail_rows import END
from antjam.core.environments.costs import Costs, Sieve, cost, fill_costs_from
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.tree import (
    FAR,
    WIDTH,
    advance,
    box_gaps,
    city_gaps,
    nearest_of,
    reach,
    tree_of,
)
from antjam.core.instances.distances import frozen
from antjam.core.jit import inlined, int64, part
from antjam.core.simd import (
    aligned,
    bits,
    item,
    keep_apart,
    load16,
    load64,
    lowest_bit,
    smallest,
    store,
    where,
)

# Up to this size, grading all edges of a state costs less than it saves in a short period.
MOST_GRADED = 1100

WORST = VISITED - 1
_NO_SIGN = 2**63 - 1  # a file may give a cost as -0


def with_sieve(landscape: Landscape, candidates: int) -> Costs:
    """Return the costs with a sieve for searches beyond each city's cheapest `candidates`."""
    costs, size = landscape.costs, landscape.size
    if size <= MOST_GRADED:
        grades, row = aligned((size, padded(size)), "u1"), np.empty(size)
        _grade(costs, landscape.neighbours(candidates).cost, row, row.view(np.int64), grades)
        return costs._replace(sieve=Sieve(grades=frozen(grades)))
    return costs._replace(sieve=Sieve(tree=tree_of(costs.geometry)))


@part
def _grade(
    costs: Costs,
    candidates: NDArray[np.float64],
    row: NDArray[np.float64],
    row_bits: NDArray[np.int64],
    grades: NDArray[np.uint8],
) -> None:
    """A float's bits rise like its logarithm. A doubling of cost is 32 grades."""
    for i in range(len(row)):
        fill_costs_from(costs, i, row)
        row[i] = candidates[i, -1]
        lowest = row_bits[i] & _NO_SIGN
        for j in range(len(row)):
            grades[i, j] = min(max(((row_bits[j] & _NO_SIGN) - lowest) >> 47, 0), WORST)


@inlined
def cheapest_unvisited(
    costs: Costs, unvisited: Unvisited, i: int, bound: float
) -> tuple[int, float]:
    """Return the cheapest unvisited city from `i` and its cost; of equals, the lowest.

    If it costs more than `bound`, the answer may be END instead.
    """
    if len(costs.sieve.grades):
        return _by_grades(costs, unvisited, i)
    return _by_tree(costs, unvisited, i, bound)


@inlined
def _by_grades(costs: Costs, unvisited: Unvisited, i: int) -> tuple[int, float]:
    grades = costs.sieve.grades
    width = grades.shape[1]
    row = i * width
    lowest = load64(unvisited, 0) | load64(grades, row)
    for first in range(64, width, 64):
        lowest = _lesser(lowest, load64(unvisited, first) | load64(grades, row + first))
    grade, blocks = smallest(lowest), 0
    for first in range(0, width, 64):
        found = bits((load64(unvisited, first) | load64(grades, row + first)) == grade)
        blocks |= (found != 0) << (first >> 6)

    best, bound = int64(END), np.inf
    while blocks:
        first = lowest_bit(blocks) << 6
        found = bits((load64(unvisited, first) | load64(grades, row + first)) == grade)
        while found:
            j = first + lowest_bit(found)
            best, bound = cheaper(best, bound, j, cost(costs, i, j))
            found &= found - 1
        blocks &= blocks - 1
    return best, bound


@part
def _by_tree(costs: Costs, unvisited: Unvisited, i: int, bound: float) -> tuple[int, float]:
    """Try the leaves within reach of the bound, which shrinks with each find.

    A node that is found to have no unvisited city is itself marked visited, behind the cities.
    """
    keep_apart()
    tree, best = costs.sieve.tree, int64(END)
    marks, within = padded(len(tree.axes) + 1), reach(tree, bound)
    group = tried = int64(0)
    while group >= 0:
        is_open = load16(unvisited, marks + group) == 0
        if not bits(is_open):
            store(unvisited, marks + (group >> 4), VISITED)
        gaps = where(is_open, box_gaps(tree, i, group), FAR)
        group, tried, leaf = advance(tree, group, tried, gaps, bits(gaps <= within))
        if leaf >= 0:
            gaps, is_open = city_gaps(tree, i, leaf), open16(unvisited, tree.cities, leaf * WIDTH)
            store(unvisited, marks + len(tree.cities) + leaf, 0 if bits(is_open) else VISITED)
            gaps = where(is_open, gaps, FAR)
            found = bits(gaps <= within)
            while found:
                lane = nearest_of(gaps, found)
                j = int64(item(tree.cities, leaf * WIDTH + lane))
                best, bound = cheaper(best, bound, j, cost(costs, i, j))
                within = reach(tree, bound)
                found &= bits(gaps <= within) & ~(1 << lane)
    return best, bound


@inlined
def _lesser(lanes: Any, others: Any) -> Any:
    return where(lanes <= others, lanes, others)


@inlined
def cheaper(best: int, bound: float, j: int, price: float) -> tuple[int, float]:
    """Return the cheaper of two cities with its cost; of equals, the lower."""
    if (price < bound) | ((price == bound) & ((best == END) | (j < best))):
        return j, price
    return best, bound
