"""Plain local search for vehicles: take the first improving move that fits, until none is left.

Each move links a customer with a neighbour, and changes a walk in one of two ways. It reverses a
stretch, which may pass the depot. Or it exchanges two stretches, of which one may be empty.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.costs.costs import Costs, cost, tour_cost, walk_length
from antjam.core.costs.neighbours import Neighbours
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.fleet import Fleet
from antjam.core.search.chains import MOST_ROUNDS
from antjam.core.tours.cutting import cut
from antjam.core.tours.operations import ROUNDING, Tour, reverse

_LONGEST_MOVED = 3

# What is known of each position: where its route starts and ends, and two sums from the route's
# and from the walk's start up to it: the load, and what a reversal would add to the cost.
_STEP = np.dtype([("start", "i8"), ("end", "i8"), ("load", "f8"), ("turned", "f8")])


class RouteSearch(NamedTuple):
    """One period's neighbour lists, and the working memory of `improve_routes`."""

    costs: Costs
    fleet: Fleet
    near: Neighbours
    is_3opt: bool
    position: NDArray[np.int64]
    steps: NDArray[np.void]
    state: Record


def new_route_search(landscape: Landscape, fleet: Fleet, is_3opt: bool, count: int) -> RouteSearch:
    position, steps = np.zeros(landscape.size, np.int64), np.zeros(2 * landscape.size, _STEP)
    near, state = landscape.neighbours(count), record(looked_up=0, least=0.0)
    return RouteSearch(landscape.costs, fleet, near, is_3opt, position, steps, state)


@inlined
def improve_routes(search: RouteSearch, row: Tour) -> tuple[float, float]:
    state, size = search.state, len(search.position)
    _survey(search, row)
    state.least, idle = ROUNDING * tour_cost(search.costs, row), 0
    for turn in range(MOST_ROUNDS * size):
        a, idle = 1 + turn % (size - 1), idle + 1
        for slot in range(search.near.city.shape[1]):
            if _link(search, row, a, int64(search.near.city[a, slot])):
                _survey(search, row)
                idle = 0
        if idle == size - 1:
            break
    evaluations, state.looked_up = 1 + state.looked_up / size, 0
    return tour_cost(search.costs, row), evaluations


@inlined
def _link(search: RouteSearch, row: Tour, a: int, c: int) -> bool:
    """Make the first move that gains and joins `a` with `c`, and tell whether there was one."""
    p, steps = search.position[a], search.steps
    if c == 0:
        start, end = steps[p].start, steps[p].end
        return _reversed(search, row, p + 1, end) or _reversed(search, row, start + 1, p)
    q = search.position[c]
    low, high, is_apart = min(p, q), max(p, q), steps[p].start != steps[q].start
    if _reversed(search, row, low + 1, high + 1) or _reversed(search, row, low, high):
        return True
    if is_apart and _exchanged(search, row, p + 1, steps[p].end, q, steps[q].end):
        return True
    for length in range(1, _LONGEST_MOVED * search.is_3opt + 1):
        if q + length <= steps[q].end and _exchanged(search, row, p + 1, p + 1, q, q + length):
            return True
        if p - length >= steps[p].start and _exchanged(search, row, p + 1 - length, p + 1, q, q):
            return True
    return (
        search.is_3opt and p + 1 < steps[p].end and _exchanged(search, row, p + 1, p + 2, q, q + 1)
    )


@part
def _reversed(search: RouteSearch, row: Tour, i: int, j: int) -> bool:
    """Reverse the positions from `i` to before `j`, if that fits and gains."""
    steps = search.steps
    if j - i < 2:
        return False
    if steps[i - 1].start != steps[j - 1].start:  # the two heads join, and so do the two tails
        heads = steps[i - 1].load + steps[j - 1].load
        tails = _carried(search, i - 1) + _carried(search, j - 1) - heads
        if max(heads, tails) > search.fleet.limit:
            return False
    gain = _edge(search, row, i - 1, i) + _edge(search, row, j - 1, j)
    gain -= _edge(search, row, i - 1, j - 1) + _edge(search, row, i, j)
    if gain - (steps[j - 1].turned - steps[i].turned) <= search.state.least:
        return False
    reverse(row, i, j - 1)
    return True


@part
def _exchanged(search: RouteSearch, row: Tour, i: int, j: int, k: int, m: int) -> bool:
    """Exchange the stretches from `i` to before `j` and from `k` to before `m`, likewise."""
    if k < i:
        i, j, k, m = k, m, i, j
    if j >= k:
        return False
    steps = search.steps
    if steps[i - 1].start != steps[k - 1].start:
        more = steps[m - 1].load - steps[k - 1].load - steps[j - 1].load + steps[i - 1].load
        if max(_carried(search, i - 1) + more, _carried(search, k - 1) - more) > search.fleet.limit:
            return False
    gain = _joints(search, row, i - 1, i, j, j) + _joints(search, row, k - 1, k, m, m)
    gain -= _joints(search, row, i - 1, k, m, j) + _joints(search, row, k - 1, i, j, m)
    if gain <= search.state.least:
        return False
    for first, end in ((i, j), (j, k), (k, m), (i, m)):
        if first < end:
            reverse(row, first, end - 1)
    return True


@inlined
def _joints(search: RouteSearch, row: Tour, before: int, first: int, end: int, after: int) -> float:
    """Return the cost of the edges that hold a stretch between two positions."""
    if first == end:
        return _edge(search, row, before, after)
    return _edge(search, row, before, first) + _edge(search, row, end - 1, after)


@inlined
def _edge(search: RouteSearch, row: Tour, p: int, q: int) -> float:
    search.state.looked_up += 1
    return cost(search.costs, int64(row[p]), int64(row[q])) if row[p] != row[q] else 0.0


@inlined
def _carried(search: RouteSearch, p: int) -> float:
    return search.steps[search.steps[p].end - 1].load


@part
def _survey(search: RouteSearch, row: Tour) -> None:
    cut(search.fleet, row)
    length, start, load, turned = walk_length(row), 0, 0.0, 0.0
    for p in range(length + 1):
        start, load = (start, load + search.fleet.demands[row[p]]) if row[p] else (p, 0.0)
        if p and not search.costs.symmetric:
            turned += _edge(search, row, p, p - 1) - _edge(search, row, p - 1, p)
        step, search.position[row[p]] = search.steps[p], p
        step.start, step.load, step.turned = start, load, turned
    end = length
    for p in range(length - 1, -1, -1):
        search.steps[p].end = end
        end = end if row[p] else p
