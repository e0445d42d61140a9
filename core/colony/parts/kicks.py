"""Iterated local search: descend, kick, and keep what is no worse."""

import numpy as np

from antjam.core.colony.parts.ants import ROUNDING, evaluate, offer
from antjam.core.colony.parts.local_search.chains import Chains, descend, load, wake
from antjam.core.colony.parts.local_search.guide import Guide, weight_of
from antjam.core.colony.parts.local_search.ring import Ring, reorder, wrapped
from antjam.core.colony.parts.tours import copy_tour
from antjam.core.colony.random import below
from antjam.core.colony.records import Record
from antjam.core.colony.step.colony import Colony
from antjam.core.jit import inlined, part


@part
def improve_best(local: Chains, colony: Colony, guide: Guide, params: Record) -> None:
    """Improve the colony's best tour with the kicks that it has earned.

    An iteration earns `params.kicks` and each improvement `params.kicks_per_gain`, so the effort
    follows the damage of a change. One iteration spends at most n of the latter.
    """
    ring, state, size = local.ring, local.state, len(colony.best)
    least = ROUNDING * (colony.state.best_cost + guide.largest_penalty)
    if colony.state.best_cost < state.cost:
        load(local, colony.best)
        _, moves = descend(local, guide, np.inf, least)
        state.earned = max(state.earned, moves * params.kicks_per_gain)

    state.earned += params.kicks
    kicks = int(min(state.earned, params.kicks + size))
    state.earned -= kicks
    _copy(ring, local.saved)
    for _ in range(kicks if size > 3 else 0):
        loss = _kick(local, guide, colony.random, params.kick_reach)
        gain, _ = descend(local, guide, loss, least)
        if gain - loss > least:
            state.earned += params.kicks_per_gain
        if gain - loss >= -least:
            _copy(ring, local.saved)
        else:
            _copy(local.saved, ring)
    colony.state.evaluations += ring.state.looked_up / size
    ring.state.looked_up = 0
    state.cost = offer(colony, ring.city, evaluate(colony, guide.costs, ring.city))


@inlined
def _kick(local: Chains, guide: Guide, random: Record, reach: int) -> float:
    """Make a double bridge of three short stretches in a row, and return what it adds."""
    ring, size = local.ring, len(local.ring.city)
    reach, first = min(reach, (size - 1) // 3), below(random, size)
    a, b, c = 1 + below(random, reach), 1 + below(random, reach), 1 + below(random, reach)
    cuts, loss = (first, first + a, first + a + b, first + a + b + c), 0.0
    for k in range(4):
        i, j = ring.city[wrapped(cuts[k] - 1, size)], ring.city[wrapped(cuts[k], size)]
        loss += weight_of(guide, i, ring.city[wrapped(cuts[k ^ 2], size)]) - weight_of(guide, i, j)
        wake(local, i)
        wake(local, j)
    ring.state.logged = 0
    ring.state.looked_up += 8
    reorder(ring, first, a, b, c)
    return loss


@inlined
def _copy(source: Ring, target: Ring) -> None:
    copy_tour(source.city, target.city)
    copy_tour(source.position, target.position)
