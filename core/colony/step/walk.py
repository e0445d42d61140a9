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

from antjam.core.colony.step.band import BAND, VISITED, Band, forget_visits, open4
from antjam.core.colony.step.candidates import CHUNK, HEAD
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.depot import Depot, leave_depot, set_out
from antjam.core.colony.step.fallback import heaviest_unvisited
from antjam.core.colony.step.rows import pick_in_row
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.colony.step.weights import EDGE_WORDS, LINE, WEIGHTS
from antjam.core.compiling.jit import float32, inlined, int64, part
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import (
    apart,
    as_floats,
    bits,
    double_at,
    four_columns,
    item,
    load4,
    load16,
    lowest_bit,
    prefetch,
    store,
    where,
)
from antjam.core.costs.costs import Costs, cost
from antjam.core.draws import ALMOST_ONE, below, uniform16

# Beyond this size the heads no longer fit in a core's cache.
MOST_CACHED = 10_000


@part
def walk(colony: Colony, trails: Trails, costs: Costs, first: int, count: int) -> None:
    """Step a band of ants in turn, so that the CPU works on several while each waits for memory."""
    if not 0 < count <= BAND:  # which also tells the compiler how short the loops are
        return
    tours, totals = colony.tours[first : first + count], colony.costs[first : first + count]
    band, ants, heads, size = colony.band, colony.band.ants, colony.weights.heads, len(trails.city)
    depot, stops = colony.depot, size - (tours.shape[1] > size)
    q0 = float32(colony.state.q0)
    stretch = float32(ALMOST_ONE / (1 - q0) if q0 < 1 else 0)

    for ant in range(BAND):
        ants.price[ant] = ants.total[ant] = 0.0
    for ant in range(count):
        forget_visits(band.visited[ant], size)
        ants.at[ant] = below(colony.random, size)
        _begin_at(depot, band, tours[ant], ant)

    # Short loops, so that the CPU has the next one to work on while it waits for the last.
    for step in range(stops):
        _turn_back(depot, colony, trails, count)
        if step == stops - 1:
            break
        for ant in range(0, BAND, 16):
            if ant < count:
                draws = uniform16(colony.random)
                store(ants.draw, ant, (where(draws > q0, draws, q0) - q0) * stretch)
        in_register = apart(heads)  # or this loop may have to share one with the rare steps
        for ant in range(count):
            _arrive(band, in_register, tours, ant, _place(depot, ant, step))

        missed = 0
        for ant in range(0, BAND, 16):
            if ant < count:
                missed |= _pick_in_heads(ants, ant) << ant
        missed &= (1 << count) - 1
        if size > MOST_CACHED:
            _fetch_rows(colony, trails, costs, missed)
        for ant in range(0, BAND, 16):
            store(ants.total, ant, load16(ants.total, ant) + load16(ants.price, ant))

        # All follow their pick, without a branch. Those that missed are then sent elsewhere.
        for ant in range(count):
            pick = int64(item(ants.pick, ant))
            _send(ants, heads, ant, int64(item(heads, pick)), double_at(heads, pick + 1))
        while missed:
            ant = lowest_bit(missed)
            missed &= missed - 1
            unvisited, i = apart(band.visited[ant]), int64(item(ants.was, ant))
            slot = pick_in_row(colony, trails, unvisited, i, item(ants.draw, ant))
            if slot != END:
                j, price = int64(item(trails.city, slot)), item(trails.cost, slot)
            else:
                path = tours[ant, : _place(depot, ant, step) + 1]
                j, price = heaviest_unvisited(trails, costs, colony.state, unvisited, path)
            _send(ants, heads, ant, j, price)

    for ant in range(count):
        tours[ant, _place(depot, ant, stops - 1)] = ants.at[ant]
        back = cost(costs, int64(ants.at[ant]), int64(tours[ant, 0]))
        totals[ant] = ants.total[ant] + ants.price[ant] + back


# As `depot` is an argument of the next three, numba compiles nothing of them for a plain tour.


@inlined
def _begin_at(depot: Depot | None, band: Band, tour: NDArray[np.uint32], ant: int) -> None:
    if depot is not None:
        set_out(depot, band.visited[ant], tour, ant)
        band.ants.was[ant], depot.load[ant] = 0, np.inf


@inlined
def _turn_back(depot: Depot | None, colony: Colony, trails: Trails, count: int) -> None:
    """Send those ants through the depot who have no room for the customer that they have drawn."""
    if depot is not None:
        ants, demands, full = colony.band.ants, depot.fleet.demands, 0
        for ant in range(count):
            load = item(depot.load, ant) + item(demands, item(ants.at, ant))
            store(depot.load, ant, load)
            full |= (load > depot.fleet.limit) << ant
        while full:
            ant = lowest_bit(full)
            full &= full - 1
            j = leave_depot(colony, depot, trails, apart(colony.band.visited[ant]), ant)
            price = item(depot.homeward, item(ants.was, ant)) + item(depot.outward, j)
            _send(ants, colony.weights.heads, ant, j, price)
            store(depot.load, ant, item(demands, j))
            store(depot.routes, ant, item(depot.routes, ant) + 1)


@inlined
def _place(depot: Depot | None, ant: int, step: int) -> int:
    """Return where a step stands in an ant's row."""
    if depot is not None:
        step += item(depot.routes, ant)
    return step


@inlined
def _arrive(
    band: Band, heads: NDArray[np.uint32], tours: NDArray[np.uint32], ant: int, step: int
) -> None:
    """Visit the city that the ant was sent to, and note the open weights of its head."""
    city, unvisited = int64(item(band.ants.at, ant)), apart(band.visited[ant])
    store(unvisited, city, VISITED)
    store(tours, ant * tours.shape[1] + step, city)
    is_open = open4(unvisited, heads, city * LINE, EDGE_WORDS)
    weights = as_floats(load4(heads, city * LINE + WEIGHTS))
    store(band.ants.weights, ant * HEAD, where(is_open, weights, 0))


@inlined
def _pick_in_heads(ants: Record, ant: int) -> int:
    """Pick for 16 ants from `ant` on. Return those that miss their head, as bits."""
    first, second, third, fourth = four_columns(ants.weights, ant * HEAD)
    two = first + second
    three = two + third
    total = three + fourth
    r = load16(ants.draw, ant) * (total + 1)  # in these units T is 1
    head = load16(ants.at, ant) * LINE
    store(ants.was, ant, load16(ants.at, ant))
    early = where(first > r, head, head + EDGE_WORDS)
    late = where(three > r, head + 2 * EDGE_WORDS, head + 3 * EDGE_WORDS)
    store(ants.pick, ant, where(two > r, early, late))
    return bits(total <= r)


@inlined
def _fetch_rows(colony: Colony, trails: Trails, costs: Costs, missed: int) -> None:
    """Ask at once for the memory that the ants who missed will wait for."""
    while missed:
        city = int64(item(colony.band.ants.at, lowest_bit(missed)))
        row = city * trails.city.shape[1]
        for slot in (row, row + HEAD + CHUNK - 1):
            prefetch(trails.city, slot)
            prefetch(colony.weights.of_slot, slot)
        for slot in range(row + HEAD, row + HEAD + CHUNK + 1, CHUNK // 2):
            prefetch(trails.cost, slot)
        prefetch(colony.weights.rest, city)
        prefetch(trails.first, city)
        prefetch(costs.geometry.points, 3 * city)
        prefetch(costs.sieve.tree.axes, 2 * city)
        prefetch(costs.sieve.tree.slots, city)
        missed &= missed - 1


@inlined
def _send(ants: Record, heads: NDArray[np.uint32], ant: int, city: int, price: float) -> None:
    store(ants.at, ant, city)
    store(ants.price, ant, price)
    prefetch(heads, city * LINE)
