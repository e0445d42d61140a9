"""The step of an ant that has visited all its candidates."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import Unvisited, is_open
from antjam.core.colony.step.candidates import CHUNK, power
from antjam.core.colony.step.sieve import cheapest_unvisited, fetch_sieve
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import item, largest, load16
from antjam.core.costs.costs import Costs, cost


@inlined
def heaviest_unvisited(
    trails: Trails, costs: Costs, rule: Record, unvisited: Unvisited, path: NDArray[np.uint32]
) -> tuple[int, float]:
    """Return the heaviest unvisited city after `path`, and its cost, if no candidate is left.

    Edges at the base level differ only in cost, so the heaviest is the cheapest or on the off-list.
    """
    best, price, trail, least = END, np.inf, 0.0, trails.state.least_cost
    i = int64(item(path, len(path) - 1))
    entry = item(trails.first, i)
    fetch_sieve(costs, i)
    while entry != END:
        edge = trails.off_list[np.uint32(entry)]
        entry = edge.next
        if is_open(unvisited, int64(edge.target)):
            its_price = cost(costs, i, int64(edge.target))
            dearer = max(its_price, least) / max(price, least)
            if best == END or outweighs(rule, edge.trail / trail, dearer):
                best, price, trail = int64(edge.target), its_price, float(edge.trail)

    # No other city is cheaper than a candidate, which often settles it without a search.
    if best != END:
        floor = largest(load16(trails.cost, (i + 1) * trails.cost.shape[1] - CHUNK))
        if not outweighs(rule, trails.state.base / trail, max(floor, least) / max(price, least)):
            return best, price

    # An edge at the base level that costs more than the best so far cannot outweigh it.
    j, its_price = cheapest_unvisited(costs, unvisited, path, max(price, least))
    if best == END:
        return j, its_price
    dearer = max(its_price, least) / max(price, least)
    if j != END and outweighs(rule, trails.state.base / trail, dearer):
        return j, its_price
    return best, price


@inlined
def outweighs(rule: Record, trail_ratio: float, cost_ratio: float) -> bool:
    return power(trail_ratio, rule.alpha) > power(cost_ratio, rule.beta)
