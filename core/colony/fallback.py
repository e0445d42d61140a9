"""The step of an ant that finds no weight among its candidates."""

import math

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.candidates import power
from antjam.core.colony.random import uniform
from antjam.core.colony.records import Record
from antjam.core.colony.trails import END, Trails
from antjam.core.environments.costs import Costs, cost, in_traffic
from antjam.core.instances.distances import distance
from antjam.core.jit import inlined
from antjam.core.simd import bits, gather, item, load16, load64, lowest_bit

Flags = NDArray[np.uint8]

# With no more cities left than this, it is quicker to try them all than to look for them nearby.
FEW = 4


@inlined
def heaviest_unvisited(
    trails: Trails, costs: Costs, rule: Record, unvisited: Flags, i: int, left: int
) -> tuple[int, float]:
    """Return the heaviest unvisited city and its cost, given that all candidates are visited.

    Edges at the base level differ only in cost, so the heaviest is on the off-list or else the
    cheapest. An off-list edge weighs as much as a base edge of some lower cost, its `worth`, and
    the search for the cheapest edge ends at that bound.
    """
    best, price, worth = END, np.inf, np.inf
    entry = trails.first[i]
    while entry != END:
        edge = trails.off_list[entry]
        entry = edge.next
        if unvisited[edge.target]:
            its_price = cost(costs, i, edge.target)
            discount = power(trails.state.base / edge.trail, rule.alpha / max(rule.beta, 0.1))
            its_worth = max(its_price, trails.state.least_cost) * discount
            if its_worth < worth:
                best, price, worth = np.int64(edge.target), its_price, its_worth
    j, its_price = cheapest_unvisited(costs, unvisited, i, left, worth)
    if j != END and (best == END or max(its_price, trails.state.least_cost) < worth):
        return j, its_price
    return best, price


@inlined
def cheapest_unvisited(
    costs: Costs, unvisited: Flags, i: int, left: int, bound: float
) -> tuple[int, float]:
    """Return the unvisited city that is cheapest from `i`, if it costs no more than `bound`."""
    best, depth = END, costs.nearby.shape[1]
    if left > FEW:
        for start in range(i * depth, (i + 1) * depth - 15, 16):
            found = bits(gather(unvisited, 0, load16(costs.nearby, start)) != 0)
            while found:
                j = np.int64(item(costs.nearby, start + lowest_bit(found)))
                length = distance(costs.geometry, i, j)
                if length > bound:
                    return best, bound
                best, bound = _cheaper(best, bound, j, in_traffic(costs, i, j, length))
                found &= found - 1
            if distance(costs.geometry, i, item(costs.nearby, start + 15)) > bound:
                return best, bound
    for start in range(0, len(unvisited), 64):
        found = bits(load64(unvisited, start) != 0)
        while found:
            j = start + lowest_bit(found)
            length = distance(costs.geometry, i, j)
            if length <= bound:
                best, bound = _cheaper(best, bound, j, in_traffic(costs, i, j, length))
            found &= found - 1
    return best, bound


@inlined
def _cheaper(best: int, bound: float, j: int, price: float) -> tuple[int, float]:
    if price < bound or (price == bound and (best == END or j < best)):
        return j, price
    return best, bound


@inlined
def draw_from_logarithms(
    trails: Trails, rule: Record, random: Record, unvisited: Flags, i: int, is_greedy: bool
) -> int:
    """Return a slot by Eq. 1 when the weights are too small for float32.

    The largest of log(weight) + Gumbel noise is a draw in proportion to the weights.
    """
    best, top = END, -np.inf
    for slot, j in enumerate(trails.city[i]):
        if unvisited[j]:
            score = rule.alpha * math.log(max(trails.trail[i, slot], 1e-300))
            score -= rule.beta * math.log(max(trails.cost[i, slot], trails.state.least_cost))
            if not is_greedy:
                score -= math.log(-math.log(uniform(random) + 2.0**-33))
            if score > top:
                best, top = slot, score
    return best
