"""Simulated annealing that can stop at any moment: it cools in cycles, each longer than the last."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import item, store
from antjam.core.draws import below, uniform
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import frozen
from antjam.core.instances.fleet import Fleet
from antjam.core.search.guide import tabulated
from antjam.core.search.ruin import Atlas, Ruin, new_ruin, rebuild
from antjam.core.tours.operations import Tour
from antjam.core.tours.routes import Routes, load_routes, new_routes, write_routes

K = dict(
    tried=20,
    blink=0.01,
    longest=10.0,
    removed=10.0,
    split=0.5,
    spared=1000,
    first=5.0,
    growth=2.0,
    hot=0.3,
    rise=0.2,
    cold=0.02,
    near=40,
)


class Annealing(NamedTuple):
    """`links` are those of the best routes, which are `found` once they are written out."""

    routes: Routes
    ruin: Ruin
    links: NDArray[np.uint32]
    found: Tour
    state: Record
    k: Record


def new_annealing(fleet: Fleet) -> Annealing:
    routes, size = new_routes(fleet), len(fleet.demands)
    state = record(
        cost=np.inf,  # of the best routes
        used=0,  # as in `Routes`, of the best
        cycle=0.0,  # its steps
        left=0,  # of them
        heat=0.0,  # the usual loss that a step may bring
        cooling=1.0,  # in each step
    )
    return Annealing(
        routes,
        new_ruin(size),
        routes.following.copy(),
        np.zeros(2 * size, "u4"),
        state,
        record(**K),
    )


def atlas_of(landscape: Landscape, count: int) -> Atlas:
    near = landscape.neighbours(count)
    return Atlas(
        tabulated(landscape),
        near.city,
        frozen(np.array([landscape.tour_cost([0, j]) if j else 0 for j in range(landscape.size)])),
    )


@part
def anneal(
    annealing: Annealing, atlas: Atlas, random: Record, best: Tour, cost: float, steps: int
) -> bool:
    """Go on for some steps, from the `best` if that is news. Tell whether it has `found` a better."""
    routes, state, k = annealing.routes, annealing.state, annealing.k
    size, has_gained = len(routes.fleet.demands), False
    if cost < state.cost * (1 - 1e-9):
        state.cycle = state.cycle if state.cost < np.inf else 0.0
        state.cost, state.left = cost, 0
    for _ in range(steps):
        if not state.left:
            if has_gained:
                break
            _begin_cycle(annealing, atlas, best)
        allowed = routes.state.total - state.heat * math.log(1 - uniform(random))
        seed = 1 + below(random, size - 1)
        is_kept = rebuild(routes, annealing.ruin, atlas, random, seed, allowed, k)
        if is_kept and routes.state.total < state.cost * (1 - 1e-9):
            state.cost, state.used, has_gained = routes.state.total, routes.state.used, True
            for node in range(size + state.used + 1):
                store(annealing.links, node, item(routes.following, node))
        state.left, state.heat = state.left - 1, state.heat * state.cooling
    if has_gained:
        write_routes(routes, annealing.links, state.used, annealing.found)
    return has_gained


@inlined
def _begin_cycle(annealing: Annealing, atlas: Atlas, best: Tour) -> None:
    routes, state, k = annealing.routes, annealing.state, annealing.k
    size = len(routes.fleet.demands)
    load_routes(routes, atlas.costs, best)
    state.cost = routes.state.total
    state.cycle = state.cycle * k.growth or k.first * size
    state.left = int64(state.cycle)
    inner, count = 0.0, 0
    for city in range(1, size):
        if routes.following[city] < size:
            inner, count = inner + routes.leg[city], count + 1
    unit = inner / max(count, 1)
    hot = max(k.hot * (state.cycle / size / 100) ** k.rise, k.cold)
    state.heat, state.cooling = unit * hot, (k.cold / hot) ** (1 / state.cycle)
