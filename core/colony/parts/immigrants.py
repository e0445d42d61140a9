"""Immigrants: tours that no ant built."""

from typing import NamedTuple

import numpy as np

from antjam.core.colony.parts.ants import evaluate, make_fit, make_random, offer, take_depots_out
from antjam.core.colony.parts.memory import Memory
from antjam.core.colony.step.colony import Colony
from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.records import Record, record
from antjam.core.costs.costs import Costs
from antjam.core.draws import below, uniform
from antjam.core.tours.operations import (
    Tour,
    after,
    before,
    copy_tour,
    position_of,
    reverse,
    swap_cities,
)


class Base(NamedTuple):
    """The tour that immigrants vary.

    After iteration `state.until`, or once it costs less than `state.beaten_below`, the best tour
    since the change takes its place.
    """

    tour: Tour
    state: Record


def new_base(tour: Tour) -> Base:
    return Base(tour.copy(), record(until=0.0, beaten_below=0.0))


def set_base(base: Base, tour: Tour, *, until: float = np.inf, beaten_below: float = 0.0) -> None:
    base.tour[:] = tour
    base.state.until, base.state.beaten_below = until, beaten_below


@inlined
def copy_base(base: Base, colony: Colony, target: Tour) -> None:
    """Start an immigrant as a copy of the base, or of the best tour if that has taken its place."""
    state = colony.state
    holds = state.iteration <= base.state.until and state.best_cost >= base.state.beaten_below
    copy_tour(base.tour if holds else colony.best, target)


@part
def replace_worst_with_immigrants(
    short: Memory, base: Base, colony: Colony, costs: Costs, params: Record
) -> None:
    """Put `params.immigrants` into the last slots: `params.random` random ones, the rest varied."""
    for number in range(params.immigrants):
        immigrant = short.tours[-1 - number]
        if number < params.random:
            make_random(immigrant, colony)
        else:
            copy_base(base, colony, immigrant)
            if params.swaps:
                swap_cities(immigrant, colony.random, params.swap_chance)
            else:
                inver_over(immigrant, colony, params.random_inversion, params.most_inversions)
        if params.count_immigrants:
            offer(colony, immigrant, evaluate(colony, costs, immigrant))
    if params.elite_lags:
        copy_tour(colony.best, base.tour)
        base.state.until, base.state.beaten_below = np.inf, 0.0


@part
def inver_over(tour: Tour, colony: Colony, random_chance: float, most_inversions: int) -> None:
    """Vary a tour in place by inversions that mostly bring in edges of this iteration's ants.

    With vehicles, the depots are taken out, and the routes are cut anew at the end.
    """
    size, random = take_depots_out(colony.depot, tour), colony.random
    cities, here = tour[:size], below(random, size)
    for _ in range(most_inversions):
        if uniform(random) < random_chance:
            target = cities[(here + 1 + below(random, size - 1)) % size]
        else:
            guide = colony.tours[below(random, len(colony.tours))]
            at = after(position_of(guide, cities[here]), len(guide))
            while size < len(tour) and not guide[at]:
                at = after(at, len(guide))
            target = guide[at]
        following = after(here, size)
        if target == cities[following] or target == cities[before(here, size)]:
            break
        reverse(cities, following, position_of(cities, target))
        here = following
    make_fit(colony.depot, tour)
