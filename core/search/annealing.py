"""Simulated annealing that can stop at any moment.

It cools in cycles. Each starts from the best routes, and is longer and hotter than the last.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import item, store
from antjam.core.draws import uniform
from antjam.core.instances.fleet import Fleet
from antjam.core.search.ruin import Atlas, Ruin, new_ruin, rebuild
from antjam.core.tours.operations import ROUNDING, Tour
from antjam.core.tours.routes import Routes, load_routes, new_routes, write_routes

_FIRST_CYCLE, _GROWTH = 10.0, 2.5  # steps for each city, and the factor from one cycle to the next
# The usual loss that a step may bring, in mean edges between two customers: at the start of a cycle
# of 100 steps for each city, and at the end of any.
_HOT, _COLD = 1.2, 0.06
_BETTER = 1 - 100 * ROUNDING  # a total that is kept up step by step gathers more rounding


class Annealing(NamedTuple):
    """`links` are those of the best routes, which are `found` once they are written out."""

    routes: Routes
    ruin: Ruin
    links: NDArray[np.uint32]
    found: Tour
    state: Record


def new_annealing(fleet: Fleet, removals: float, heat: float) -> Annealing:
    routes, size = new_routes(fleet), len(fleet.demands)
    state = record(
        removals=removals,
        scale=heat,  # of all heats
        cost=np.inf,  # of the best routes
        used=0,  # of them, as in `Routes`
        cycle=0.0,  # its steps for each city
        left=0,  # of its steps
        heat=0.0,
        cooling=1.0,  # in each step
    )
    return Annealing(
        routes, new_ruin(size), routes.following.copy(), np.zeros(2 * size, "u4"), state
    )


@part
def anneal(
    annealing: Annealing, atlas: Atlas, random: Record, best: Tour, cost: float, steps: int
) -> bool:
    """Go on for some steps, from the `best` if that is news. Tell if it has `found` a better."""
    routes, state, has_gained = annealing.routes, annealing.state, False
    if state.cost == np.inf:
        state.cycle = _FIRST_CYCLE
    if cost < state.cost * _BETTER or not state.left:
        _begin_cycle(annealing, atlas, best)
    for _ in range(min(steps, state.left)):
        allowed = routes.state.total - state.heat * math.log(1 - uniform(random))
        is_kept = rebuild(routes, annealing.ruin, atlas, random, state.removals, allowed)
        if is_kept and routes.state.total < state.cost * _BETTER:
            state.cost, state.used, has_gained = routes.state.total, routes.state.used, True
            for node in range(len(atlas.near) + state.used + 1):
                store(annealing.links, node, item(routes.following, node))
        state.left, state.heat = state.left - 1, state.heat * state.cooling
    if not state.left:
        state.cycle *= _GROWTH
    if has_gained:
        write_routes(routes, annealing.links, state.used, annealing.found)
    return has_gained


@inlined
def _begin_cycle(annealing: Annealing, atlas: Atlas, best: Tour) -> None:
    routes, state, size = annealing.routes, annealing.state, len(atlas.near)
    load_routes(routes, atlas.costs, best)
    state.cost, state.left = routes.state.total, int64(state.cycle * size)
    inner, count = 0.0, 0
    for city in range(1, size):
        if routes.following[city] < size:
            inner, count = inner + routes.leg[city], count + 1
    hot = _HOT * (state.cycle / 100) ** 0.2
    state.heat = state.scale * hot * inner / max(count, 1)
    state.cooling = (_COLD / hot) ** (1 / state.left)
