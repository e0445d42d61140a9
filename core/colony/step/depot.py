"""What vehicles add to an ant's walk (Mavrovouniotis and Yang, CEC 2012).

An ant draws its next customer as on a tour, whether or not that one fits. If not, it goes back to
the depot, and draws anew from there. The depot is nobody's candidate.

Every route leaves the depot, so its candidates are soon visited. To find the heaviest of the rest,
each ant goes once through two sorted lists: the edges above the base level, and all by their cost.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import BAND, VISITED, Unvisited, is_open
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.fallback import outweighs
from antjam.core.colony.step.rows import AFRESH, pick_in_row
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.compiling.jit import float32, inlined, int64, part
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import item, store
from antjam.core.costs.costs import spokes
from antjam.core.draws import uniform
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import frozen
from antjam.core.instances.fleet import Fleet

_RAISED = np.dtype([("score", "f8"), ("city", "u4"), ("trail", "f4")])


class Depot(NamedTuple):
    """A period's edges to and from the depot, and what each ant has done so far.

    `by_cost` has the customers in the order of `outward`. `raised` has the depot's edges on the
    off-list, the heaviest first. Both end in city n, which counts as visited.
    """

    fleet: Fleet
    outward: NDArray[np.float64]
    homeward: NDArray[np.float64]
    by_cost: NDArray[np.uint32]
    raised: NDArray[Any]
    load: NDArray[np.float64]
    routes: NDArray[np.uint32]  # that it has begun
    in_by_cost: NDArray[np.uint32]  # how far it has come
    in_raised: NDArray[np.uint32]


def depot_of(landscape: Landscape, ants: int) -> Depot | None:
    if not (fleet := landscape.problem.fleet):
        return None
    edges, rows = landscape.prepared(_edges), max(BAND, ants)
    raised, counts = np.zeros(landscape.size + 1, _RAISED), np.zeros((3, rows), np.uint32)
    return Depot._make([fleet, *edges, raised, np.zeros(rows), *counts])


def _edges(landscape: Landscape) -> tuple[NDArray[Any], ...]:
    outward, homeward = spokes(landscape.costs)
    by_cost = np.append(outward[1:].argsort(kind="stable") + 1, landscape.size).astype(np.uint32)
    return outward, homeward, frozen(by_cost)


@part
def sort_raised(depot: Depot, trails: Trails, rule: Record) -> None:
    raised, count, entry = depot.raised, 0, trails.first[0]
    while entry != END:
        edge, own = trails.off_list[entry], raised[count]
        price = max(depot.outward[edge.target], trails.state.least_cost)
        own.score = rule.alpha * math.log(max(edge.trail, 1e-300)) - rule.beta * math.log(price)
        own.city, own.trail, count, entry = edge.target, edge.trail, count + 1, edge.next
    raised[count].city, gap = len(depot.outward), count
    while gap > 1:  # Shell's sort, as NumPy's would allocate and take long to compile
        gap = gap // 3 + 1
        for last in range(gap, count):
            score, city, trail, at = raised[last].score, raised[last].city, raised[last].trail, last
            while at >= gap and raised[at - gap].score < score:
                raised[at] = raised[at - gap]
                at -= gap
            raised[at].score, raised[at].city, raised[at].trail = score, city, trail


@inlined
def set_out(depot: Depot, unvisited: Unvisited, tour: NDArray[np.uint32], ant: int) -> None:
    store(unvisited, 0, VISITED)
    for step in range(len(tour)):
        store(tour, step, 0)
    depot.routes[ant] = depot.in_by_cost[ant] = depot.in_raised[ant] = 0


@inlined
def leave_depot(
    colony: Colony, depot: Depot, trails: Trails, unvisited: Unvisited, ant: int
) -> int:
    """Return the customer with which an ant begins a route."""
    place, rule, end = int64(item(depot.in_by_cost, ant)), colony.state, len(depot.outward)
    while not is_open(unvisited, int64(item(depot.by_cost, place))):
        place += 1
    store(depot.in_by_cost, ant, place)
    if place < trails.city.shape[1]:
        store(colony.weights.rest, 0, AFRESH)
        draw = float32(uniform(colony.random) >= rule.q0)
        slot = pick_in_row(colony, trails, unvisited, int64(0), draw)
        if slot != END:
            return int64(item(trails.city, slot))

    cheapest, place = int64(item(depot.by_cost, place)), int64(item(depot.in_raised, ant))
    heaviest, least = depot.raised[np.uint64(place)], trails.state.least_cost
    while heaviest.city != end and not is_open(unvisited, int64(heaviest.city)):
        place += 1
        heaviest = depot.raised[np.uint64(place)]
    store(depot.in_raised, ant, place)
    if heaviest.city == end:
        return cheapest
    ratio = max(item(depot.outward, cheapest), least) / max(
        item(depot.outward, heaviest.city), least
    )
    return (
        cheapest
        if outweighs(rule, trails.state.base / heaviest.trail, ratio)
        else int64(heaviest.city)
    )
