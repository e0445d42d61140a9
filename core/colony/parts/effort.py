"""How `memetic` spends an iteration: on a descent, on kicks, or on breeding."""

from typing import NamedTuple

import numpy as np

from antjam.core.colony.parts.ants import evaluate, offer
from antjam.core.colony.parts.local_search.chains import ALL, Chains, descend, load, new_chains
from antjam.core.colony.parts.local_search.crossover import Mates, admit, mate, new_mates, tour_of
from antjam.core.colony.parts.local_search.guide import Guide
from antjam.core.colony.parts.local_search.kicks import bridge
from antjam.core.colony.parts.local_search.ring import FIRST, set_tour, write_tour
from antjam.core.colony.parts.tours import ROUNDING, Tour, shuffle
from antjam.core.colony.random import below, uniform
from antjam.core.colony.records import Record, record
from antjam.core.colony.step.colony import Colony
from antjam.core.jit import inlined, int64, part

# In units of the mean edge: the usual loss that a walk accepts, and how far it may stray.
_HEAT, _LEASH = 0.4, 5.0
_IDLE_GENERATIONS = 5


class Search(NamedTuple):
    """`found` is the best tour, and `state` says how far the search of this period has come."""

    chains: Chains
    mates: Mates
    found: Tour
    state: Record


def new_search(size: int, depth: int, bridges: int, mates: int, *, is_metered: bool) -> Search:
    """Where effort `is_metered`, iterations are short, so that finds count early."""
    state = record(
        steps=4 + size // 100 if is_metered else 5 * size,  # of an iteration, beside its own kicks
        bridges=bridges,  # of a kick
        cost=np.inf,  # of the best tour when it was last seen
        descents=0,  # that are still to do: one by single moves, and one by chains
        moves=0,  # that they have made
        above=0.0,  # so much dearer is the ring's tour
        earned=0.0,  # double bridges
        failed=0,  # of them, since the last gain
        bred=-1,  # steps of breeding; -1 if there is none to do
        idle=0,  # matings since the last gain
    )
    return Search(new_chains(size, depth), new_mates(mates, size), np.zeros(size, "u4"), state)


@part
def improve_best(search: Search, colony: Colony, guide: Guide, params: Record) -> None:
    """Improve the colony's best tour for one iteration.

    An iteration earns `params.kicks` and each improvement `params.kicks_per_gain`, so the effort
    follows the damage of a change.
    """
    chains, state, size = search.chains, search.state, len(colony.best)
    least, has_gained = 4 * ROUNDING * colony.state.best_cost, False
    state.earned += params.kicks * state.bridges
    if colony.state.best_cost < state.cost:
        load(chains, colony.best)
        state.descents, state.moves, state.above, state.failed = 2, 0, 0.0, 0

    for _ in range(state.steps + int(params.kicks * state.bridges)):
        if state.descents:
            has_gained |= _descend(search, guide, params, least)
        elif state.bred > 0 or (state.bred == 0 and (state.earned < 1 or 4 * state.failed > size)):
            _breed(search, colony, guide, params, least)
        elif state.earned >= 1 and size > 3:
            has_gained |= _kick(search, colony, guide, params, least)
        else:
            break
    if has_gained:
        offer(colony, search.found, evaluate(colony, guide.costs, search.found))
    state.cost = colony.state.best_cost
    colony.state.evaluations += (chains.ring.state.looked_up + search.mates.state.looked_up) / size
    chains.ring.state.looked_up = search.mates.state.looked_up = 0


@inlined
def _descend(search: Search, guide: Guide, params: Record, least: float) -> bool:
    """Go on with a descent for some cities, and tell whether that gained."""
    chains, state = search.chains, search.state
    depth = params.depth if state.descents == 1 else int64(1)
    moves = descend(chains, guide, depth, np.inf, least, 8 + len(search.found) // 100)[1]
    state.moves += moves
    is_done = chains.state.front == chains.state.back
    if moves or is_done:
        write_tour(chains.ring, int64(FIRST), search.found)
    if is_done:
        state.descents -= 1
        state.earned = max(state.earned, state.moves * params.kicks_per_gain)
        can_breed = len(search.mates.costs) > 1 and not guide.costs.symmetric
        state.bred, state.idle = (can_breed and state.moves > 0) - 1, 0
        if state.descents:
            load(chains, search.found)
    return moves > 0


@inlined
def _kick(search: Search, colony: Colony, guide: Guide, params: Record, least: float) -> bool:
    """Try a double bridge, and tell whether that gave a new best.

    After n / 2 have failed in a row, the search walks on over slightly worse tours.
    """
    ring, state, size = search.chains.ring, search.state, len(search.found)
    edge, allowed = colony.state.best_cost / size, least
    if 2 * state.failed > size:
        allowed -= _HEAT * edge * np.log(1 - uniform(colony.random))
    state.above += bridge(search.chains, guide, colony.random, params, allowed, least)
    state.earned, state.failed = state.earned - 1, state.failed + 1
    if state.above < -least:
        state.above, state.failed = 0.0, 0
        state.earned += params.kicks_per_gain * state.bridges
        write_tour(ring, int64(FIRST), search.found)
        return True
    if state.above > _LEASH * edge:
        state.above = 0.0
        set_tour(ring, search.found)
    return False


@inlined
def _breed(search: Search, colony: Colony, guide: Guide, params: Record, least: float) -> None:
    """Add a mate, descended from a random tour, or make a mating."""
    chains, mates, state = search.chains, search.mates, search.state
    count, tour = len(mates.costs), mates.chosen
    number = state.bred % count
    if state.bred < count:
        shuffle(tour, colony.random)
        load(chains, tour)
        descend(chains, guide, min(params.depth, 2), np.inf, least, int64(ALL))
        write_tour(chains.ring, int64(FIRST), tour)
        admit(mates, number, tour, evaluate(colony, guide.costs, tour))
    else:
        other = (number + 1 + below(colony.random, count - 1)) % count
        state.idle = (
            0 if mate(mates, guide, colony.random, number, other, least) else state.idle + 1
        )
    if mates.costs[number] < colony.state.best_cost - least:
        tour_of(mates, number, tour)
        offer(colony, tour, evaluate(colony, guide.costs, tour))
    state.bred += 1
    if state.idle > _IDLE_GENERATIONS * count:  # the kicks go on from the best
        state.bred, state.above, state.failed = -1, 0.0, 0
        set_tour(chains.ring, colony.best)
        write_tour(chains.ring, int64(FIRST), search.found)
