"""The steps of a search that can stop at any moment: of a descent, or a kick."""

from typing import NamedTuple

import numpy as np

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record, record
from antjam.core.draws import uniform
from antjam.core.search.chains import Chains, descend, load, new_chains
from antjam.core.search.guide import Guide
from antjam.core.search.kicks import bridge
from antjam.core.search.splice import FIRST, set_tour, write_tour
from antjam.core.tours.operations import Tour

# In units of the mean edge: the usual loss that a walk accepts, and how far it may stray.
_HEAT, _LEASH = 0.4, 5.0
_LEAST_TRIED = 1000  # double bridges before a round of breeding


class Progress(NamedTuple):
    """`found` is the best tour, and `state` says how far the search of this period has come."""

    chains: Chains
    found: Tour
    state: Record


def new_progress(size: int, depth: int, bridges: int, breeds: bool) -> Progress:
    state = record(
        bridges=bridges,  # of a kick
        cost=np.inf,  # of the best tour when it was last seen
        least=0.0,  # a smaller gain is rounding
        descents=0,  # that are still to do: one by single moves, and one by chains
        moves=0,  # that they have made
        above=0.0,  # so much dearer is the tour that is worked on
        earned=0.0,  # double bridges
        tried=0,  # of them, since the descent
        failed=0,  # since the last gain
        breeds=breeds and size > 3,
        rounds=0,  # of breeding, since the descent
        bred=-1,  # steps of this round; -1 between rounds
        idle=0,  # matings since the last gain
    )
    return Progress(new_chains(size, depth), np.zeros(size, "u4"), state)


@inlined
def begin_descent(progress: Progress, tour: Tour) -> None:
    state = progress.state
    load(progress.chains, tour)
    state.descents, state.moves, state.above, state.failed = 2, 0, 0.0, 0
    state.tried, state.rounds, state.bred = 0, 0, -1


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
    state.earned, state.tried, state.failed = state.earned - 1, state.tried + 1, state.failed + 1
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
def is_breeding_due(progress: Progress, symmetric: bool) -> bool:
    """A round pays only toward its end, and takes a time that grows with n². So do the kicks.

    On one-way costs, kicks mend so little that it follows each descent that has gained.
    """
    state, size = progress.state, len(progress.found)
    if not state.breeds:
        return False
    if state.rounds:
        return state.failed > _LEAST_TRIED
    if not symmetric and state.moves:
        return state.earned < 1 or 4 * state.failed > size
    return state.tried > max(size * size // 5000, _LEAST_TRIED)
