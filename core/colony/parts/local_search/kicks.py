"""Iterated local search: descend, kick, and keep what is no worse."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.ants import ROUNDING, evaluate, offer
from antjam.core.colony.parts.local_search.guide import Guide, weight_of
from antjam.core.colony.parts.local_search.moves import improve_edge
from antjam.core.colony.parts.local_search.ring import Ring, beside, new_ring, reorder, wrapped
from antjam.core.colony.parts.tours import after, copy_tour
from antjam.core.colony.random import below
from antjam.core.colony.records import Record, record
from antjam.core.colony.step.colony import Colony
from antjam.core.jit import inlined, int64, part
from antjam.core.simd import item, keep_apart, store


class LocalSearch(NamedTuple):
    """`state` has the ring's `cost`, the kicks `earned`, and the ends of the queue."""

    ring: Ring
    saved: Ring
    queue: NDArray[np.uint32]  # the cities that are awake: their don't-look bit is off
    is_awake: NDArray[np.bool_]
    ends: NDArray[np.int64]
    state: Record


def new_local_search(size: int, depth: int) -> LocalSearch:
    return LocalSearch(
        new_ring(size, 4 * depth),
        new_ring(size, 0),
        np.zeros(size + 1, np.uint32),
        np.zeros(size, np.bool_),
        np.zeros(4 * depth + 1, np.int64),
        record(cost=np.inf, earned=0.0, front=0, back=0),
    )


@part
def improve_best(local: LocalSearch, colony: Colony, guide: Guide, params: Record) -> None:
    """Improve the colony's best tour with the kicks that it has earned.

    An iteration earns `params.kicks` and each improvement `params.kicks_per_gain`, so the effort
    follows the damage of a change. One iteration spends at most n of the latter.
    """
    ring, state, size = local.ring, local.state, len(colony.best)
    least = ROUNDING * (colony.state.best_cost + guide.largest_penalty)
    if colony.state.best_cost < state.cost:
        copy_tour(colony.best, ring.city)
        for position, city in enumerate(colony.best):
            ring.position[city] = position
            _wake(local, city)
        _, moves = _descend(local, guide, np.inf, least)
        state.earned = max(state.earned, moves * params.kicks_per_gain)

    state.earned += params.kicks
    kicks = int(min(state.earned, params.kicks + size))
    state.earned -= kicks
    _copy(ring, local.saved)
    for _ in range(kicks if size > 3 else 0):
        loss = _kick(local, guide, colony.random, params.kick_reach)
        gain, _ = _descend(local, guide, loss, least)
        if gain - loss > least:
            state.earned += params.kicks_per_gain
        if gain - loss >= -least:
            _copy(ring, local.saved)
        else:
            _copy(local.saved, ring)
    colony.state.evaluations += ring.state.looked_up / size
    ring.state.looked_up = 0
    state.cost = offer(colony, ring.city, evaluate(colony, guide.costs, ring.city))


@part
def _descend(local: LocalSearch, guide: Guide, loss: float, least: float) -> tuple[float, int]:
    """Improve until no city is awake. Return the gain and the number of chains that made it."""
    keep_apart()
    ring, state = local.ring, local.state
    total, chains = 0.0, 0
    while state.front != state.back:
        t1 = int64(item(local.queue, state.front))
        state.front, local.is_awake[t1] = after(state.front, len(local.queue)), False
        if chains and abs(total - loss) <= least:
            continue  # the kick is undone, and the tour is a local optimum again
        for way in range(-1, 2 * guide.costs.symmetric, 2):
            gain, count = improve_edge(ring, guide, local.ends, t1, beside(ring, t1, way), least)
            if count:
                total, chains = total + gain, chains + 1
                _wake(local, t1)
                for place in range(count):
                    _wake(local, item(local.ends, place))
                break
    return total, chains


@inlined
def _kick(local: LocalSearch, guide: Guide, random: Record, reach: int) -> float:
    """Make a double bridge of three short stretches in a row, and return what it adds."""
    ring, size = local.ring, len(local.ring.city)
    reach, first = min(reach, (size - 1) // 3), below(random, size)
    a, b, c = 1 + below(random, reach), 1 + below(random, reach), 1 + below(random, reach)
    cuts, loss = (first, first + a, first + a + b, first + a + b + c), 0.0
    for k in range(4):
        i, j = ring.city[wrapped(cuts[k] - 1, size)], ring.city[wrapped(cuts[k], size)]
        loss += weight_of(guide, i, ring.city[wrapped(cuts[k ^ 2], size)]) - weight_of(guide, i, j)
        _wake(local, i)
        _wake(local, j)
    ring.state.logged = 0
    ring.state.looked_up += 8
    reorder(ring, first, a, b, c)
    return loss


@inlined
def _wake(local: LocalSearch, city: int) -> None:
    if not local.is_awake[city]:
        local.is_awake[city] = True
        store(local.queue, local.state.back, city)
        local.state.back = after(local.state.back, len(local.queue))


@inlined
def _copy(source: Ring, target: Ring) -> None:
    copy_tour(source.city, target.city)
    copy_tour(source.position, target.position)
