"""The search for an ant's cheapest unvisited city.

Bytes rule out most cities, 64 in one instruction, and the few that remain are costed exactly.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import Unvisited, open16, open64, padded
from antjam.core.colony.step.trail_rows import END
from antjam.core.environments.costs import Costs, Sieve, cost, fill_costs_from, in_traffic
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import distance, flattened, frozen
from antjam.core.jit import inlined, int64, part
from antjam.core.simd import aligned, bits, item, load64, lowest_bit, smallest, where

# Up to this size, grading all edges of a state costs less than it saves in a short period.
MOST_GRADED = 1100

WORST = 255
_NO_SIGN = 2**63 - 1  # a file may give a cost as -0


def with_sieve(landscape: Landscape, candidates: int) -> Costs:
    """Return the costs with a sieve for searches beyond each city's cheapest `candidates`."""
    costs, size = landscape.costs, landscape.size
    if size <= MOST_GRADED:
        grades, row = aligned((size, padded(size)), "u1"), np.empty(size)
        _grade(costs, landscape.neighbours(candidates).cost, row, row.view(np.int64), grades)
        return costs._replace(sieve=Sieve(grades=frozen(grades)))
    axes, slack = flattened(costs.geometry)
    cell = float(np.ptp(axes[0])) / WORST or 1.0
    cells = aligned((2, padded(size)), "u1")
    cells[:, :size] = (axes - axes.min(axis=1, keepdims=True)) / cell
    return costs._replace(sieve=Sieve(cells=frozen(cells), cell=cell, slack=slack))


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
    best, depth = END, costs.nearby.shape[1]
    for start in range(i * depth, (i + 1) * depth, 16):
        found = bits(open16(unvisited, costs.nearby, start))
        while found:
            j = int64(item(costs.nearby, start + lowest_bit(found)))
            length = distance(costs.geometry, i, j)
            if length > bound:
                return best, bound
            best, bound = cheaper(best, bound, j, in_traffic(costs, i, j, length))
            found &= found - 1
        if bound < np.inf and distance(costs.geometry, i, item(costs.nearby, start + 15)) > bound:
            return best, bound
    return _by_cells(costs, unvisited, i, best, bound)


@inlined
def _by_grades(costs: Costs, unvisited: Unvisited, i: int) -> tuple[int, float]:
    grades = costs.sieve.grades
    width = grades.shape[1]
    row = i * width
    visited, start = unvisited
    lowest = load64(visited, start) | load64(grades, row)
    for first in range(64, width, 64):
        lowest = _lesser(lowest, load64(visited, start + first) | load64(grades, row + first))
    grade, blocks = smallest(lowest), 0
    for first in range(0, width, 64):
        found = bits(open64(unvisited, first) & (load64(grades, row + first) == grade))
        blocks |= (found != 0) << (first >> 6)

    best, bound = END, np.inf
    while blocks:
        first = lowest_bit(blocks) << 6
        found = bits(open64(unvisited, first) & (load64(grades, row + first) == grade))
        while found:
            j = first + lowest_bit(found)
            best, bound = cheaper(best, bound, j, cost(costs, i, j))
            found &= found - 1
        blocks &= blocks - 1
    return best, bound


@inlined
def _by_cells(
    costs: Costs, unvisited: Unvisited, i: int, best: int, bound: float
) -> tuple[int, float]:
    """Try the cities within reach of the bound, which shrinks with each find."""
    _, cells, cell, slack = costs.sieve
    width = cells.shape[1]
    x, y = item(cells, i), item(cells, width + i)
    reach = np.uint8(min((bound + slack) / cell + 1.001, WORST))
    for first in range(0, width, 64):
        is_near = _gap(load64(cells, first), x) <= reach
        is_near = is_near & (_gap(load64(cells, width + first), y) <= reach)
        found = bits(is_near & open64(unvisited, first))
        while found:
            j = first + lowest_bit(found)
            length = distance(costs.geometry, i, j)
            if length <= bound:
                best, bound = cheaper(best, bound, j, in_traffic(costs, i, j, length))
                reach = np.uint8(min((bound + slack) / cell + 1.001, WORST))
            found &= found - 1
    return best, bound


@inlined
def _lesser(lanes: Any, others: Any) -> Any:
    return where(lanes <= others, lanes, others)


@inlined
def _gap(lanes: Any, value: int) -> Any:
    return where(lanes > value, lanes, value) - where(lanes <= value, lanes, value)


@inlined
def cheaper(best: int, bound: float, j: int, price: float) -> tuple[int, float]:
    """Return the cheaper of two cities with its cost; of equals, the lower."""
    if (price < bound) | ((price == bound) & ((best == END) | (j < best))):
        return j, price
    return best, bound
