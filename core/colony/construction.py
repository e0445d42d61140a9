"""Ants build their tours by Eq. 1.

The step is exact, and fast because a row's weight sits on few edges. With H the unvisited weight
of a row's head and T the weight of all the rest, visited or not, an ant draws r in [0, H + T).
If r < H, it picks in the head, in vector lanes and without a branch. Otherwise it sums the
unvisited rest to Z; if r < H + Z it picks there, and if not it draws again in [0, H + Z).
That is rejection sampling, so each unvisited candidate has the probability weight / (H + Z).

A greedy step is the same step with r = 0, since a head is in order of weight.
"""

import numpy as np

from antjam.core.colony.ants import BAND, Colony
from antjam.core.colony.candidates import CHUNK, HEAD
from antjam.core.colony.fallback import Flags, draw_from_logarithms, heaviest_unvisited
from antjam.core.colony.random import below, draw_32, uniform
from antjam.core.colony.trails import END, Trails
from antjam.core.colony.weights import weigh
from antjam.core.environments.costs import Costs, cost
from antjam.core.jit import inlined, part
from antjam.core.simd import (
    bit_count,
    bits,
    gather,
    item,
    largest,
    load4,
    load16,
    lowest_bit,
    only,
    running_sum,
    store,
)


@inlined
def construct_tours(colony: Colony, trails: Trails, costs: Costs) -> None:
    """Let every ant build a tour from a random city, into `colony.tours` and `colony.costs`."""
    colony.state.iteration += 1
    weigh(trails, colony.scratch, colony.state.alpha)
    for first in range(0, len(colony.tours), BAND):
        _walk(colony, trails, costs, first, min(BAND, len(colony.tours) - first))


@part
def _walk(colony: Colony, trails: Trails, costs: Costs, first: int, count: int) -> None:
    """Step a band of ants in turn, so that the CPU works on several while each waits for memory."""
    tours, totals = colony.tours[first : first + count], colony.costs[first : first + count]
    weight, rest, unvisited, draw, at, slots = colony.scratch
    (size, width), stride = weight.shape, unvisited.shape[1]
    q0 = np.float32(colony.state.q0)
    stretch = np.float32((1 - 2.0**-22) / (1 - q0) if q0 < 1 else 0)

    for ant in range(count):
        unvisited[ant, :size] = 1
        at[ant] = tours[ant, 0] = below(colony.random, size)
        unvisited[ant, at[ant]], totals[ant] = 0, 0.0

    for step in range(1, size):
        draw_32(colony.random, draw)
        if q0 > 0:
            for ant in range(BAND):
                draw[ant] = max(draw[ant] - q0, np.float32(0)) * stretch

        missed = 0
        for ant in range(count):
            i = item(at, ant)
            row = i * width
            is_open = gather(unvisited, ant * stride, load4(trails.city, row)) != 0
            sums = running_sum(only(is_open, load4(weight, row)))
            slot = bit_count(bits(sums <= item(draw, ant) * (sums[HEAD - 1] + item(rest, i))))
            store(slots, ant, row + slot)
            missed |= (slot >> 2) << ant

        stranded = 0
        while missed:
            ant = lowest_bit(missed)
            slot = _beyond_head(colony, trails, unvisited[ant], item(at, ant), item(draw, ant))
            if slot != END:
                store(slots, ant, slot)
            else:
                stranded |= 1 << ant
            missed &= missed - 1

        for ant in range(count):
            slot = item(slots, ant)
            j, price = np.int64(item(trails.city, slot)), item(trails.cost, slot)
            if stranded >> ant & 1:
                j, price = heaviest_unvisited(
                    trails, costs, colony.state, unvisited[ant], item(at, ant), size - step
                )
            store(at, ant, j)
            store(tours, ant * size + step, j)
            store(unvisited, ant * stride + j, 0)
            store(totals, ant, item(totals, ant) + price)

    for ant in range(count):
        totals[ant] += cost(costs, at[ant], tours[ant, 0])


@inlined
def _beyond_head(colony: Colony, trails: Trails, unvisited: Flags, i: int, draw: float) -> int:
    """Finish a step whose draw missed the head. Return a flat slot, or END if all are visited."""
    weight, width = colony.scratch.weight, trails.city.shape[1]
    row = i * width
    head = running_sum(only(gather(unvisited, 0, load4(trails.city, row)) != 0, load4(weight, row)))
    total, heaviest, top, any_open = head[HEAD - 1], END, np.float32(0), 0
    r = draw * (total + item(colony.scratch.rest, i))
    for start in range(row + HEAD, row + width, CHUNK):
        is_open = gather(unvisited, 0, load16(trails.city, start)) != 0
        weights = only(is_open, load16(weight, start))
        sums = running_sum(weights) + total
        if draw == 0:
            if largest(weights) > top:
                top = largest(weights)
                heaviest = start + lowest_bit(bits(weights == top))
        elif r < sums[CHUNK - 1]:
            return start + bit_count(bits(sums <= r))
        total = sums[CHUNK - 1]
        any_open |= bits(is_open)
    if total == 0:
        if not any_open | bits(gather(unvisited, 0, load4(trails.city, row)) != 0):
            return END
        return row + draw_from_logarithms(
            trails, colony.state, colony.random, unvisited, i, draw == 0
        )
    if draw == 0:
        return heaviest

    r, total = np.float32(uniform(colony.random) * (1 - 2.0**-22)) * total, head[HEAD - 1]
    if r < total:
        return row + bit_count(bits(head <= r))
    for start in range(row + HEAD, row + width, CHUNK):
        is_open = gather(unvisited, 0, load16(trails.city, start)) != 0
        sums = running_sum(only(is_open, load16(weight, start))) + total
        total = sums[CHUNK - 1]
        if r < total:
            return start + bit_count(bits(sums <= r))
    return END
