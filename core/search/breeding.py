"""Rounds of breeding. Each has fresh tours, and more than the last, so any budget is well spent.

Tour 0 is the best so far. It takes from the others, but gives only once they have caught up, or
they would all become its copies.
"""

import numpy as np

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import tour_cost
from antjam.core.draws import below, uniform
from antjam.core.search.chains import ALL, descend, load
from antjam.core.search.crossover import Mates, admit, mate
from antjam.core.search.guide import Guide
from antjam.core.search.phases import Progress
from antjam.core.search.splice import FIRST, set_tour, write_tour
from antjam.core.tours.operations import Tour, after, copy_tour

_FIRST_MATES = 16
_IDLE_GENERATIONS = 3
_STRAYING = 0.05  # the chance of passing over a neighbour, on the way to a fresh tour


@inlined
def breed(
    progress: Progress, mates: Mates, guide: Guide, random: Record, best: Tour, depth: int
) -> int:
    """Add a mate, or make a mating. Return the number of the tour that may have gained."""
    chains, state, tour = progress.chains, progress.state, progress.found
    if not state.bred:
        most = len(mates.costs)  # one-way costs need them all
        wanted = _FIRST_MATES << min(state.rounds, 10) if guide.costs.symmetric else most
        mates.state.count, state.idle, state.rounds = min(wanted, most), 0, state.rounds + 1
    count = mates.state.count
    number, state.bred = state.bred % count, state.bred + 1
    if state.bred <= count:
        copy_tour(best, tour)
        if number:
            _stroll(mates, guide, random, best, tour)
            load(chains, tour)
            descend(chains, guide, depth, np.inf, state.least, int64(ALL))
            write_tour(chains.splice, int64(FIRST), tour)
        admit(mates, number, tour, tour_cost(guide.costs, tour))
    else:
        other = (number + 1 + below(random, count - 1)) % count
        if other == 0 and mates.costs[number] > mates.costs[0] and state.idle < count:
            other = 1 + number % (count - 1)
        state.idle = 0 if mate(mates, guide, random, number, other, state.least) else state.idle + 1
    return number


@inlined
def end_idle_round(progress: Progress, mates: Mates, best: Tour) -> None:
    """The kicks then go on from the best tour."""
    state = progress.state
    if state.idle > _IDLE_GENERATIONS * mates.state.count:
        state.bred, state.above, state.failed = -1, 0.0, 0
        set_tour(progress.chains.splice, best)
        copy_tour(best, progress.found)


@inlined
def _stroll(mates: Mates, guide: Guide, random: Record, best: Tour, tour: Tour) -> None:
    """Go mostly to the first open neighbour, or if there is none, on along the best tour."""
    is_taken, position, size = mates.child.is_inside, mates.path, len(best)
    for at in range(size):
        position[best[at]] = at
    city = below(random, size)
    for step in range(size):
        tour[step], is_taken[city], at = city, True, int64(position[city])
        for near in guide.city[tour[step]]:
            if not is_taken[near]:
                city = int64(near)
                if uniform(random) > _STRAYING:
                    break
        while is_taken[city] and step < size - 1:
            at = after(at, size)
            city = int64(best[at])
    for city in range(size):
        is_taken[city] = False
