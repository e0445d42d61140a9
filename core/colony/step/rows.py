"""The step of an ant whose draw has missed the head of its row."""

import math

import numpy as np

from antjam.core.colony.step.band import Unvisited, is_open, open4, open16
from antjam.core.colony.step.candidates import CHUNK, HEAD
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.compiling.jit import float32, inlined, int64
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import (
    bit_count,
    bits,
    item,
    largest,
    load4,
    load16,
    lowest_bit,
    prefetch,
    rarely,
    running_sum,
    where,
)
from antjam.core.draws import ALMOST_ONE, skip, uniform

_TOO_LIGHT = -2
AFRESH = 3e38  # as a row's `rest`, it lets the draw be made over the whole row


@inlined
def pick_in_row(colony: Colony, trails: Trails, unvisited: Unvisited, i: int, draw: float) -> int:
    """Return the flat slot that the ant takes, or END if all its candidates are visited."""
    width = trails.city.shape[1]
    if rarely(width != HEAD + CHUNK):
        slot = _pick(colony, trails, unvisited, i, draw, width)
    else:  # as a constant, the usual width is compiled without a loop
        slot = _pick(colony, trails, unvisited, i, draw, int64(HEAD + CHUNK))
    if rarely(slot == _TOO_LIGHT):
        return _draw_from_logarithms(trails, colony.state, colony.random, unvisited, i, draw == 0)
    return slot


@inlined
def _pick(
    colony: Colony, trails: Trails, unvisited: Unvisited, i: int, draw: float, width: int
) -> int:
    """Draw twice in one pass: each chunk takes over with its share of the weight so far."""
    weight, random = colony.weights.of_slot, colony.random
    row = i * width
    # What either outcome will need.
    prefetch(weight, row)
    prefetch(weight, row + HEAD + CHUNK - 1)
    prefetch(trails.cost, row + HEAD)
    prefetch(trails.cost, row + HEAD + CHUNK // 2)
    prefetch(trails.off_list, max(item(trails.first, i), 0))
    in_head = open4(unvisited, trails.city, row, 1)
    in_chunk = open16(unvisited, trails.city, row + HEAD)
    head, any_open = where(in_head, load4(weight, row), 0), bits(in_head) | bits(in_chunk)
    if not any_open and width == HEAD + CHUNK:
        skip(random, 2 * (draw != 0))  # as many as the draws below
        return END
    if draw == 0:
        total = largest(head)
        slot = row + lowest_bit(bits(head == total))
    else:
        head = running_sum(head)
        total = head[HEAD - 1]
        slot = row + bit_count(bits(head <= _share(random) * total))
    r = max(draw * (total + item(colony.weights.rest, i)), total)

    start = row + HEAD
    while True:
        chunk, before = where(in_chunk, load16(weight, start), 0), total
        any_open |= bits(in_chunk)
        if draw == 0:
            total = max(before, largest(chunk))
            place, takes_over = lowest_bit(bits(chunk == total)), total > before
        else:
            sums = running_sum(chunk) + before
            total = sums[CHUNK - 1]
            again = _share(random) * total
            mark = r if r < total else again
            place, takes_over = bit_count(bits(sums <= mark)), mark >= before
        slot = start + (place & (CHUNK - 1)) if takes_over else slot
        start += CHUNK
        if start == row + width:
            break
        in_chunk = open16(unvisited, trails.city, start)

    if rarely(total == 0):
        return _TOO_LIGHT if any_open else END
    return slot


@inlined
def _share(random: Record) -> float:
    return float32(uniform(random) * ALMOST_ONE)


@inlined
def _draw_from_logarithms(
    trails: Trails, rule: Record, random: Record, unvisited: Unvisited, i: int, is_greedy: bool
) -> int:
    """Return a flat slot by Eq. 1 when the weights are too small for float32.

    The largest of log(weight) + Gumbel noise is a draw in proportion to the weights.
    """
    best, top, width = END, -np.inf, trails.city.shape[1]
    for slot in range(i * width, (i + 1) * width):
        if is_open(unvisited, int64(item(trails.city, slot))):
            score = rule.alpha * math.log(max(item(trails.trail, slot), 1e-300))
            score -= rule.beta * math.log(max(item(trails.cost, slot), trails.state.least_cost))
            if not is_greedy:
                score -= math.log(-math.log(uniform(random) + 2.0**-33))
            if score > top:
                best, top = slot, score
    return best
