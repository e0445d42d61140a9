"""Simulated annealing on a timed tour. It can stop at any moment, as it cools in cycles.

Each starts from the best tour. They grow, and take turns from mild, which suits a long tour, to
hot. Brief ones come between them, after a kick that visits a part of the town at another hour.

Only those moves are driven that the usual times make look good enough, by a margin that follows how
far off these have been.
"""

import math

import numpy as np

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.draws import below, uniform
from antjam.core.search.timed_moves import TimedSearch, guessed, load_order, moved, total
from antjam.core.tours.operations import ROUNDING, Tour

NEIGHBOURS = 10

_FIRST_CYCLE, _GROWTH, _LONGEST, _BRIEF = 100.0, 1.15, 1e6, 40.0  # steps for each city
# The usual loss that a step may bring, in mean trips. Each of the levels has half the last's.
_HOTTEST, _LEVELS, _MILD, _COLD = 0.8, 4, 0.06, 0.05
_MARGIN = 2.0  # in mean errors
_MOST_KICKED = 60  # with more cities, the brief cycles get less than half of the time


def new_schedule(heat: float) -> Record:
    return record(
        scale=heat,  # of all heats
        cost=np.inf,  # of the best tour
        cycles=0,  # the long ones so far
        owed=0.0,  # to the brief ones, in steps for each city
        left=0,  # of this one's steps
        heat=0.0,
        cooling=1.0,  # in each step
        error=0.0,  # the mean of late, by which a guess was off
        sets=0,  # those that the dynamic program has done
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
        state.cycles, state.owed = 0, 0.0
    if cost < state.cost * (1 - ROUNDING) or not state.left:
        _begin_cycle(search, state, random, best)
    has_gained = False
    for _ in range(min(steps, state.left)):
        state.left, state.heat = state.left - 1, state.heat * state.cooling
        after, first, last = _some_move(search, random)
        guess, margin = guessed(search, after, first, last), _MARGIN * state.error
        if guess > 12 * (state.heat + margin):  # so rare that it is not worth two logarithms
            continue
        allowed = -state.heat * math.log(1 - uniform(random))
        if guess > allowed - margin * math.log(1 - uniform(random)):
            continue
        is_made = moved(search, after, first, last, allowed)
        error = min(abs(search.state.delay - guess), 10 * state.error + state.heat)
        state.error += (error - state.error) / 100
        if is_made and total(search) < state.cost * (1 - ROUNDING):
            state.cost, has_gained = total(search), True
            for at in range(len(found)):
                found[at] = search.order[at]
    return has_gained


@inlined
def _some_move(search: TimedSearch, random: Record) -> tuple[int, int, int]:
    """Most link a city with a neighbour. The stretch turns in place, is short, or links again."""
    size, kind = len(search.position), uniform(random)
    after = below(random, size)
    first = _near(search, random, after)
    if kind < 0.05:
        return after, below(random, size), below(random, size)
    if kind < 0.35:
        return (after, first, after + 1) if first > after else (first, after, first + 1)
    if kind < 0.55:
        return after, first, first + below(random, int64(5)) - 2
    return after, first, _near(search, random, after + 1)


@inlined
def _near(search: TimedSearch, random: Record, at: int) -> int:
    rank = int(uniform(random) ** 2 * search.near.shape[1])
    return search.position[search.near[search.order[at], rank]]


@inlined
def _begin_cycle(search: TimedSearch, state: Record, random: Record, best: Tour) -> None:
    load_order(search, best)
    size, state.cost, length, hot = len(best), total(search), _BRIEF, _MILD
    if state.owed > 0:
        after, first, last = int64(0), size - 1, int64(1)  # all the way round the other way
        if uniform(random) < 0.7:
            after, first, last = below(random, size), below(random, size), below(random, size)
        if guessed(search, after, first, last) < np.inf:
            moved(search, after, first, last, np.inf)
        state.owed -= length
    else:
        length = min(_FIRST_CYCLE * _GROWTH**state.cycles, _LONGEST)
        hot = _HOTTEST / 2 ** (_LEVELS - 1 - state.cycles % _LEVELS)
        state.cycles += 1
        state.owed += length * min(_MOST_KICKED / size, 1.0)
    driving = state.cost
    for service in search.clock.service:
        driving -= service
    state.left, state.heat = int64(length * size), state.scale * hot * max(driving, 0.0) / size
    state.cooling, state.error = (min(_COLD, hot / 3) / hot) ** (1 / state.left), state.heat
