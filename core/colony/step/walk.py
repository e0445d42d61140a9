"""Ants build their tours by Eq. 1.

The step is exact, and fast because a row's weight sits on few edges. With H the unvisited weight
of a row's head and T the weight of all the rest, visited or not, an ant draws r in [0, H + T).
If r < H, it picks in the head, 16 ants to a vector and without a branch. Otherwise it sums the
unvisited rest to Z; if r < H + Z it picks there, and if not it draws again in [0, H + Z).
That is rejection sampling, so each unvisited candidate has the probability weight / (H + Z).

A greedy step is the same step with r = 0, since its head is in order of weight.
"""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.random import ALMOST_ONE, below, uniform16
from antjam.core.colony.step.band import VISITED, Band, forget_visits, open4
from antjam.core.colony.step.candidates import HEAD
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.fallback import heaviest_unvisited
from antjam.core.colony.step.rows import pick_in_row
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.colony.step.weights import COSTS, LINE, WEIGHTS
from antjam.core.environments.costs import Costs, cost
from antjam.core.jit import float32, inlined, int64, part
from antjam.core.simd import (
    apart,
    as_floats,
    bits,
    double_at,
    four_columns,
    item,
    keep_apart,
    load4,
    load16,
    lowest_bit,
    one_lane,
    prefetch,
    store,
    where,
)

# Beyond this size the heads no longer fit in a core's cache.
MOST_CACHED = 10_000


@part
def walk(colony: Colony, trails: Trails, costs: Costs, first: int, count: int) -> None:
    """Step a band of ants in turn, so that the CPU works on several while each waits for memory."""
    keep_apart()
    tours, totals = colony.tours[first : first + count], colony.costs[first : first + count]
    band, heads, size = colony.band, colony.weights.heads, tours.shape[1]
    q0 = float32(colony.state.q0)
    stretch = float32(ALMOST_ONE / (1 - q0) if q0 < 1 else 0)

    for ant in range(count):
        forget_visits(band.visited[ant], size)
        totals[ant] = 0.0
        _send(band, heads, ant, below(colony.random, size), 0.0)

    for step in range(size - 1):
        # Drawn first, so that the CPU has them ready when the move is done.
        for ant in range(0, count, 16):
            draws = uniform16(colony.random) - q0
            store(band.draw, ant, where(draws > 0, draws, 0) * stretch)
        _move(band, heads, tours, totals, step)

        missed = 0
        for ant in range(0, count, 16):
            missed |= _pick_in_heads(band, ant) << ant
        missed &= (1 << count) - 1
        if size > MOST_CACHED:
            _fetch(colony, trails, costs, count, missed)

        while missed:
            ant = lowest_bit(missed)
            missed &= missed - 1
            unvisited, i = apart(band.visited[ant]), int64(item(band.at, ant))
            slot = pick_in_row(colony, trails, unvisited, i, item(band.draw, ant))
            if slot != END:
                _send(band, heads, ant, int64(item(trails.city, slot)), item(trails.cost, slot))
            else:
                j, price = heaviest_unvisited(trails, costs, colony.state, unvisited, i)
                _send(band, heads, ant, j, price)

    _move(band, heads, tours, totals, size - 1)

    for ant in range(count):
        totals[ant] += cost(costs, int64(tours[ant, size - 1]), int64(tours[ant, 0]))


@inlined
def _move(
    band: Band,
    heads: NDArray[np.uint32],
    tours: NDArray[np.uint32],
    totals: NDArray[np.float64],
    step: int,
) -> None:
    """Let each ant take the step that it has picked, and note the open weights of its next head."""
    for ant in range(len(totals)):
        pick = int64(item(band.pick, ant))
        city = int64(item(heads, pick))
        is_open = open4(apart(band.visited[ant]), heads, city * LINE)
        weights = as_floats(load4(heads, city * LINE + WEIGHTS))
        store(band.weights, ant * HEAD, where(is_open, weights, 0))
        store(band.at, ant, city)
        store(tours, ant * tours.shape[1] + step, city)
        price = double_at(heads, pick + (pick & (HEAD - 1)) + COSTS)
        store(totals, ant, item(totals, ant) + price)
    # Apart, since many CPUs let no load pass a store whose address is not yet known.
    for ant in range(len(totals)):
        store(band.visited, ant * band.visited.shape[1] + item(band.at, ant), VISITED)


@inlined
def _fetch(colony: Colony, trails: Trails, costs: Costs, count: int, missed: int) -> None:
    """Ask at once for all the memory that this step will wait for."""
    band, heads = colony.band, colony.weights.heads
    while missed:
        city = int64(item(band.at, lowest_bit(missed)))
        for slot in range(city * trails.city.shape[1], (city + 1) * trails.city.shape[1] + 8, 8):
            prefetch(trails.city, slot)
            prefetch(colony.weights.of_slot, slot)
            prefetch(trails.cost, slot)
        prefetch(colony.weights.rest, city)
        prefetch(trails.first, city)
        prefetch(costs.geometry.points, 3 * city)
        prefetch(costs.sieve.tree.axes, 2 * city)
        missed &= missed - 1
    for ant in range(count):
        city = int64(item(heads, item(band.pick, ant)))
        prefetch(heads, city * LINE)
        prefetch(band.visited, ant * band.visited.shape[1] + city)


@inlined
def _pick_in_heads(band: Band, ant: int) -> int:
    """Pick for 16 ants from `ant` on. Return those that miss their head, as bits."""
    first, second, third, fourth = four_columns(band.weights, ant * HEAD)
    two = first + second
    three = two + third
    total = three + fourth
    r = load16(band.draw, ant) * (total + 1)  # in these units T is 1
    head = load16(band.at, ant) * LINE
    pick = where(two > r, where(first > r, head, head + 1), where(three > r, head + 2, head + 3))
    store(band.pick, ant, pick)
    return bits(total <= r)


@inlined
def _send(band: Band, heads: NDArray[np.uint32], ant: int, city: int, price: float) -> None:
    """Make an ant pick an edge beyond its head, through a spare slot of its own."""
    spare = heads.size - (ant + 1) * LINE
    store(heads, spare, city)
    store(heads, spare + COSTS, one_lane(price))
    store(band.pick, ant, spare)
