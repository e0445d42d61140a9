"""Simulated annealing on a timed tour. It can stop at any moment, as it cools in cycles.

Each starts from the best tour. They take turns at being mild, which suits a long tour, and hot.
Only those moves are driven that the usual times make look good enough, by a margin that follows how
far off they have been.
"""

import math

import numpy as np

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.draws import below, uniform
from antjam.core.search.timed_moves import TimedSearch, guessed, load_order, moved, total
from antjam.core.tours.operations import ROUNDING, Tour

K = dict(
    first=100.0,
    growth=1.15,
    hot=0.4,
    cold=0.02,
    levels=4,
    margin=1.0,
    far=0.05,
    short=0.4,
    opt=0.2,
    near=10,
)


def new_schedule(heat: float) -> Record:
    return record(
        **K,
        scale=heat,  # of all heats
        cost=np.inf,  # of the best tour
        cycles=0,  # that have ended
        left=0,  # of this one's steps
        heat=0.0,
        cooling=1.0,  # in each step
        error=0.0,  # the mean of late, by which a guess was off
    )


@part
def anneal(
    search: TimedSearch,
    state: Record,
    random: Record,
    best: Tour,
    cost: float,
    found: Tour,
    steps: int,
) -> bool:
    """Go on for some steps, from the `best` if that is news. Tell if it has `found` a better."""
    if state.cost == np.inf:
        state.cycles = 0
    if cost < state.cost * (1 - ROUNDING) or not state.left:
        _begin_cycle(search, state, best)
    has_gained = False
    for _ in range(min(steps, state.left)):
        state.left, state.heat = state.left - 1, state.heat * state.cooling
        after, first, last = _some_move(search, random, state)
        guess = guessed(search, after, first, last)
        if guess > 12 * (state.heat + state.margin * state.error):
            continue
        allowed = -state.heat * math.log(1 - uniform(random))
        if guess > allowed - state.margin * state.error * math.log(1 - uniform(random)):
            continue
        is_made = moved(search, after, first, last, allowed)
        state.error += 0.01 * (
            min(abs(search.state.delay - guess), 10 * state.error + state.heat) - state.error
        )
        if is_made and total(search) < state.cost * (1 - ROUNDING):
            state.cost, has_gained = total(search), True
            for at in range(len(found)):
                found[at] = search.order[at]
    state.cycles += not state.left
    return has_gained


@inlined
def _some_move(search: TimedSearch, random: Record, k: Record) -> tuple[int, int, int]:
    """It links a city with a neighbour. Its stretch is short, or reversed in place, or links two more."""
    size, near, kind = len(search.position), search.near, uniform(random)
    after = below(random, size)
    first = search.position[near[search.order[after], int(uniform(random) ** 2 * near.shape[1])]]
    if kind < k.far:
        return after, below(random, size), below(random, size)
    if kind < k.far + k.opt:
        return (after, first, after + 1) if first > after else (first, after, first + 1)
    if kind < k.far + k.opt + k.short:
        return after, first, first + below(random, int64(5)) - 2
    return (
        after,
        first,
        search.position[near[search.order[after + 1], int(uniform(random) ** 2 * near.shape[1])]],
    )


@inlined
def _begin_cycle(search: TimedSearch, state: Record, best: Tour) -> None:
    load_order(search, best)
    size, service = len(best), 0.0
    for stop in search.clock.service:
        service += stop
    state.cost, state.left = (
        total(search),
        int64(min(state.first * state.growth**state.cycles, 1e6) * size),
    )
    hot = state.hot / 2 ** (state.levels - 1 - state.cycles % state.levels)
    state.heat = state.scale * hot * max(state.cost - service, 0.0) / size
    state.cooling, state.error = (state.cold / hot) ** (1 / state.left), state.heat
