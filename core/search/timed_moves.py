"""Moves on a timed tour. Each takes a stretch out, perhaps turns it round, and puts it elsewhere.

A move is driven only as far as it changes the tour. If it is late there, it is late at the end too,
since leaving later never arrives earlier.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import item, store
from antjam.core.costs.clock import Clock, Moment, drive, stay
from antjam.core.environments.landscape import Landscape
from antjam.core.search.chains import MOST_ROUNDS
from antjam.core.tours.operations import ROUNDING, Tour, position_of

_LONGEST_MOVED = 3
_CAUGHT_UP = 3.0  # a delay may shrink by so much until the end, as when it misses a rush hour

# The moment of leaving a position, and what reversing the tour up to it would add to the guide.
_STEP = np.dtype([("elapsed", "f8"), ("slot", "i8"), ("left", "f8"), ("turned", "f8")])


class TimedSearch(NamedTuple):
    """`order` runs from city 0 back to it. `guide` has usual times, and `near` their neighbours."""

    clock: Clock
    guide: NDArray[np.float64]
    near: NDArray[np.uint32]
    is_3opt: bool
    order: Tour
    changed: Tour  # the positions of a move that is tried
    position: NDArray[np.int64]
    steps: NDArray[np.void]
    state: Record


def new_timed_search(landscape: Landscape, clock: Clock, is_3opt: bool, count: int) -> TimedSearch:
    size, near = landscape.size, landscape.neighbours(count).city
    order, changed = np.zeros((2, size + 1), np.uint32)
    memory = order, changed, np.zeros(size, np.int64), np.zeros(size + 1, _STEP)
    return TimedSearch(
        clock, landscape.matrix(), near, is_3opt, *memory, record(looked_up=0, delay=0.0)
    )


@inlined
def total(search: TimedSearch) -> float:
    return search.steps[len(search.position)].elapsed


@part
def load_order(search: TimedSearch, tour: Tour) -> None:
    first, start = position_of(tour, 0), search.steps[0]
    for at in range(len(tour) + 1):
        search.order[at] = tour[(first + at) % len(tour)]
    start.elapsed, start.slot, start.left = search.clock.departure
    _drive_on(search, int64(1))


@inlined
def guessed(search: TimedSearch, after: int, first: int, last: int) -> float:
    """Return what a move adds to the guide, or infinity if it is no move.

    It puts the positions from `first` to `last`, which may run backward, behind that `after`.
    """
    low, high = min(first, last), max(first, last)
    if (
        low < 1
        or high >= len(search.position)
        or low <= after <= high
        or after + 1 == first <= last
    ):
        return np.inf
    ahead = high + 1 if after + 1 == low else after + 1
    added = (
        _way(search, after, first)
        + _way(search, last, ahead)
        - _way(search, after, after + 1)
        - _way(search, high, high + 1)
    )
    if after + 1 != low:
        added += _way(search, low - 1, high + 1) - _way(search, low - 1, low)
    search.state.looked_up += 6
    return added + (first > last) * (search.steps[high].turned - search.steps[low].turned)


@part
def moved(search: TimedSearch, after: int, first: int, last: int, allowed: float) -> bool:
    """Make that move if it adds less than is `allowed`. Leave its `delay` in the state."""
    order, changed, clock = search.order, search.changed, search.clock
    low, high, way = min(first, last), max(first, last), 1 if first <= last else -1
    begin, end, count = min(after + 1, low), max(after, high) + 1, high - low + 1
    place = begin if after < low else end - count
    for step in range(count):
        store(changed, place + step, item(order, first + way * step))
    shift, rest = (-count, begin + count) if after < low else (count, begin)
    for at in range(rest, rest + end - begin - count):
        store(changed, at, item(order, at + shift))

    now, i = _moment(search, begin - 1), int64(item(order, begin - 1))
    for at in range(begin, len(order)):
        j = int64(item(changed if at < end else order, at))
        now, i = stay(clock, j, drive(clock, i, j, now)), j
        search.state.looked_up += 1
        if at == end:
            delay = search.state.delay = now[0] - search.steps[end].elapsed
            if delay >= _CAUGHT_UP * max(allowed, 0.0):
                return False
    if now[0] - total(search) >= allowed:
        return False
    for at in range(begin, end):
        store(order, at, item(changed, at))
    _drive_on(search, begin)
    return True


@inlined
def improve_timed(search: TimedSearch, tour: Tour) -> tuple[float, float]:
    """Take the first improving move that links a city with a neighbour, until none is left."""
    load_order(search, tour)
    size, longest, idle = len(tour), _LONGEST_MOVED * search.is_3opt, 0
    for turn in range(MOST_ROUNDS * size):
        a, idle = turn % size, idle + 1
        for c in search.near[a]:
            for kind in range(-longest, longest + 1):
                after, first = search.position[a], search.position[c]
                last = after + 1 if kind == 0 else first + kind - (1 if kind > 0 else -1)
                is_move = guessed(search, after, first, last) < np.inf
                if is_move and moved(search, after, first, last, -ROUNDING * total(search)):
                    idle = 0
        if idle == size:
            break
    for at in range(size):
        tour[at] = search.order[at]
    evaluations, search.state.looked_up = search.state.looked_up / size, 0
    return total(search), evaluations


@inlined
def _way(search: TimedSearch, p: int, q: int) -> float:
    return item(search.guide, item(search.order, p) * len(search.guide) + item(search.order, q))


@inlined
def _moment(search: TimedSearch, at: int) -> Moment:
    step = search.steps[at]
    return step.elapsed, step.slot, step.left


@part
def _drive_on(search: TimedSearch, begin: int) -> None:
    order, clock, now = search.order, search.clock, _moment(search, begin - 1)
    turned = search.steps[begin - 1].turned
    for at in range(begin, len(order)):
        i, j, step = int64(item(order, at - 1)), int64(item(order, at)), search.steps[at]
        now = stay(clock, j, drive(clock, i, j, now))
        turned += _way(search, at, at - 1) - _way(search, at - 1, at)
        step.elapsed, step.slot, step.left = now
        step.turned, search.position[j] = turned, at if j else 0
    search.state.looked_up += 3 * (len(order) - begin)
