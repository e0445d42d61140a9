"""The search for an ant's cheapest unvisited city.

Bytes rule out most cities, 64 in one instruction, or on a large instance a tree does. The few
that remain are costed exactly.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import VISITED, Unvisited, is_open, padded
from antjam.core.colony.step.trail_rows import END
from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.simd import (
    aligned,
    apart,
    bits,
    item,
    load16,
    load64,
    lowest_bit,
    prefetch,
    rarely,
    smallest,
    store,
    where,
)
from antjam.core.costs.costs import Costs, Sieve, cheaper, cost, fill_costs_from
from antjam.core.costs.tree import (
    FAR,
    WIDTH,
    Tree,
    advance,
    box_gaps,
    city_gaps,
    fetch_around,
    nearest_of,
    reach,
    tree_of,
)
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import city_count, frozen

# Up to this size, grading all edges of a state costs less than it saves in a short period.
MOST_GRADED = 1100

_LANES = 1 << np.arange(WIDTH, dtype=np.uint32)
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
def fetch_sieve(costs: Costs, i: int) -> None:
    """Ask for the memory that a search from city `i` will come to first."""
    grades = costs.sieve.grades
    if len(costs.sieve.tree.slots):
        fetch_around(costs.sieve.tree, i)
    for first in range(0, grades.shape[1], 64):
        prefetch(apart(grades), i * grades.shape[1] + first)
    prefetch(costs.geometry.points, 3 * i)


@inlined
def cheapest_unvisited(
    costs: Costs, unvisited: Unvisited, path: NDArray[np.uint32], bound: float
) -> tuple[int, float]:
    """Return the cheapest unvisited city after `path`, and its cost; of equals, the lowest.

    If it costs more than `bound`, the answer may be END instead.
    """
    i = int64(item(path, len(path) - 1))
    if rarely(len(costs.sieve.grades) == 0):  # a call, so it needs no registers here
        return _by_tree(costs, unvisited, path, i, bound)
    return _by_grades(costs, unvisited, i)


@inlined
def _by_grades(costs: Costs, unvisited: Unvisited, i: int) -> tuple[int, float]:
    """Find the lanes that have the least grade, and in them the cities.

    `apart` keeps these few rounds from being unrolled, which would slow them.
    """
    grades = costs.sieve.grades
    width = grades.shape[1]
    row = i * width
    lowest = load64(unvisited, 0) | load64(grades, row)
    for first in range(64, width, 64):
        lowest = _lesser(lowest, load64(apart(unvisited), first) | load64(grades, row + first))
    grade = smallest(lowest)

    best, bound, lanes = int64(END), np.inf, bits(lowest == grade)
    while lanes:
        lane, found = lowest_bit(lanes), 0
        for first in range(width - 64, -1, -64):
            j = first + lane
            found = 2 * found + ((item(apart(unvisited), j) | item(grades, row + j)) == grade)
        while found:
            j = lane + 64 * lowest_bit(found)
            price = cost(costs, i, j)
            best, bound = (j, price) if best == END else cheaper(best, bound, j, price)
            found &= found - 1
        lanes &= lanes - 1
    return best, bound


@part
def _by_tree(
    costs: Costs, unvisited: Unvisited, path: NDArray[np.uint32], i: int, bound: float
) -> tuple[int, float]:
    """Try the leaves with unvisited cities within reach of the bound, which each find shrinks."""
    tree, best = costs.sieve.tree, int64(END)
    if not len(tree.slots):  # a plug-in may give a landscape's own costs, which have no sieve
        for j in range(city_count(costs.geometry)):
            if is_open(unvisited, j):
                best, bound = cheaper(best, bound, j, cost(costs, i, j))
        return best, bound
    notes, within = unvisited[padded(len(tree.axes) + 1) :], reach(tree, bound)
    left = notes[64:].view(np.uint16)
    _note_steps(tree, path, notes[:8].view(np.int64), left)
    group = tried = int64(0)
    while group >= 0:
        has_open = load16(left, group) != 0
        if not bits(has_open):
            store(left, group >> 4, 0)
        gaps = where(has_open, box_gaps(tree, i, group), FAR)
        group, tried, leaf = advance(tree, group, tried, gaps, bits(gaps <= within))
        if leaf >= 0:
            lanes = item(left, len(tree.cities) + leaf)
            _fetch_points(costs, leaf, int64(lanes))
            gaps = where((load16(_LANES, 0) & lanes) != 0, city_gaps(tree, i, leaf), FAR)
            found = bits(gaps <= within)
            while found:
                lane = nearest_of(gaps, found)
                j = int64(item(tree.cities, leaf * WIDTH + lane))
                best, bound = cheaper(best, bound, j, cost(costs, i, j))
                within = reach(tree, bound)
                found &= bits(gaps <= within) & ~(1 << lane)
    return best, bound


@inlined
def _fetch_points(costs: Costs, leaf: int, lanes: int) -> None:
    while lanes:
        city = int64(item(costs.sieve.tree.cities, leaf * WIDTH + lowest_bit(lanes)))
        prefetch(costs.geometry.points, 3 * city + 1)
        lanes &= lanes - 1


@inlined
def _note_steps(
    tree: Tree, path: NDArray[np.uint32], noted: NDArray[np.int64], left: NDArray[np.uint16]
) -> None:
    """Strike the steps since the ant's last search from the leaves, so that no other step must.

    A node above them becomes 0 once a search finds all its children so.
    """
    if noted[0] == 0:
        for node in range(len(tree.filled)):
            store(left, node, item(tree.filled, node))
    for step in range(noted[0], len(path)):
        slot = int64(item(tree.slots, item(path, step)))
        node = len(tree.cities) + slot // WIDTH
        store(left, node, item(left, node) & ~(1 << slot % WIDTH))
    noted[0] = len(path)


@inlined
def _lesser(lanes: Any, others: Any) -> Any:
    return where(lanes <= others, lanes, others)
