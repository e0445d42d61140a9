"""The steps of a search that can stop at any moment: of a descent, a kick, or breeding."""

from typing import NamedTuple

import numpy as np

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record, record
from antjam.core.costs.costs import tour_cost
from antjam.core.draws import below, uniform
from antjam.core.search.chains import ALL, Chains, descend, load, new_chains
from antjam.core.search.crossover import Mates, admit, mate, new_mates
from antjam.core.search.guide import Guide
from antjam.core.search.kicks import bridge
from antjam.core.search.splice import FIRST, set_tour, write_tour
from antjam.core.tours.operations import Tour, shuffle

# In units of the mean edge: the usual loss that a walk accepts, and how far it may stray.
_HEAT, _LEASH = 0.4, 5.0
_IDLE_GENERATIONS = 5


class Progress(NamedTuple):
    """`found` is the best tour, and `state` says how far the search of this period has come."""

    chains: Chains
    mates: Mates
    found: Tour
    state: Record


def new_progress(size: int, depth: int, bridges: int, mates: int) -> Progress:
    state = record(
        bridges=bridges,  # of a kick
        cost=np.inf,  # of the best tour when it was last seen
        least=0.0,  # a smaller gain is rounding
        descents=0,  # that are still to do: one by single moves, and one by chains
        moves=0,  # that they have made
        above=0.0,  # so much dearer is the tour that is worked on
        earned=0.0,  # double bridges
        failed=0,  # of them, since the last gain
        bred=-1,  # steps of breeding; -1 if there is none to do
        idle=0,  # matings since the last gain
    )
    return Progress(new_chains(size, depth), new_mates(mates, size), np.zeros(size, "u4"), state)


@inlined
def begin_descent(progress: Progress, tour: Tour) -> None:
    state = progress.state
    load(progress.chains, tour)
    state.descents, state.moves, state.above, state.failed = 2, 0, 0.0, 0


@inlined
def go_on_descending(progress: Progress, guide: Guide, params: Record) -> bool:
    """Try some more cities, and tell whether that gained. Each move earns kicks."""
    chains, state = progress.chains, progress.state
    depth = params.depth if state.descents == 1 else int64(1)
    moves = descend(chains, guide, depth, np.inf, state.least, 8 + len(progress.found) // 100)[1]
    state.moves += moves
    is_done = chains.state.front == chains.state.back
    if moves or is_done:
        write_tour(chains.splice, int64(FIRST), progress.found)
    if is_done:
        state.descents -= 1
        state.earned = max(state.earned, state.moves * params.kicks_per_gain)
        can_breed = len(progress.mates.costs) > 1 and not guide.costs.symmetric
        state.bred, state.idle = (can_breed and state.moves > 0) - 1, 0
        if state.descents:
            load(chains, progress.found)
    return moves > 0


@inlined
def kick(progress: Progress, guide: Guide, random: Record, params: Record, cost: float) -> bool:
    """Try a double bridge, and tell whether that gave a new best, which earns more of them.

    After n / 2 have failed in a row, the search walks on over slightly worse tours.
    """
    splice, state, size = progress.chains.splice, progress.state, len(progress.found)
    edge, allowed = cost / size, state.least
    if 2 * state.failed > size:
        allowed -= _HEAT * edge * np.log(1 - uniform(random))
    state.above += bridge(progress.chains, guide, random, params, allowed, state.least)
    state.earned, state.failed = state.earned - 1, state.failed + 1
    if state.above < -state.least:
        state.above, state.failed = 0.0, 0
        state.earned += params.kicks_per_gain * state.bridges
        write_tour(splice, int64(FIRST), progress.found)
        return True
    if state.above > _LEASH * edge:
        state.above = 0.0
        set_tour(splice, progress.found)
    return False


@inlined
def is_breeding(progress: Progress) -> bool:
    """It begins once the kicks are spent, or have long failed."""
    state, size = progress.state, len(progress.found)
    return state.bred > 0 or (state.bred == 0 and (state.earned < 1 or 4 * state.failed > size))


@inlined
def breed(progress: Progress, guide: Guide, random: Record, depth: int) -> int:
    """Add a mate, descended from a random tour, or make a mating. Return the mate's number."""
    chains, mates, state = progress.chains, progress.mates, progress.state
    count, tour = len(mates.costs), mates.chosen
    number = state.bred % count
    if state.bred < count:
        shuffle(tour, random)
        load(chains, tour)
        descend(chains, guide, min(depth, 2), np.inf, state.least, int64(ALL))
        write_tour(chains.splice, int64(FIRST), tour)
        admit(mates, number, tour, tour_cost(guide.costs, tour))
    else:
        other = (number + 1 + below(random, count - 1)) % count
        state.idle = 0 if mate(mates, guide, random, number, other, state.least) else state.idle + 1
    state.bred += 1
    return number


@inlined
def end_idle_breeding(progress: Progress, best: Tour) -> None:
    """The kicks then go on from the best tour."""
    splice, state = progress.chains.splice, progress.state
    if state.idle > _IDLE_GENERATIONS * len(progress.mates.costs):
        state.bred, state.above, state.failed = -1, 0.0, 0
        set_tour(splice, best)
        write_tour(splice, int64(FIRST), progress.found)
