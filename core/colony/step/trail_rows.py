"""Pheromone on all n^2 edges, stored and updated in O(n).

Candidate edges have their trail in their row. Any other edge has the `base` level, which is what an
edge without deposits has, unless it is in the short off-list. No trail is ever below the base.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.candidates import CHUNK, HEAD, Candidates
from antjam.core.compiling.jit import float32, inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import (
    aligned_copy,
    bit_count,
    bits,
    item,
    load4,
    load16,
    load32,
    lowest_bit,
    store,
)
from antjam.core.costs.costs import require_cities, walk_length

END = -1
EDGE = np.dtype([("source", "u4"), ("target", "u4"), ("trail", "f4"), ("next", "i4")], align=True)
MOST_OFF_LIST = 2**24


class Trails(NamedTuple):
    """The candidate rows, in any order within a row, and the off-list.

    City i's off-list edges start at `off_list[first[i]]` and are linked by `next`. A depot has too
    many to go through, so the edge from city 0 to j is also at `first[n + j]`.
    """

    city: NDArray[np.uint32]
    cost: NDArray[np.float64]
    heuristic: NDArray[np.float32]
    trail: NDArray[np.float32]
    first: NDArray[np.int32]
    off_list: NDArray[np.void]
    state: Record


def new_trails(candidates: Candidates, symmetric: bool, level: float = 1.0) -> Trails:
    size = len(candidates.city)
    return Trails(
        aligned_copy(candidates.city),
        aligned_copy(candidates.cost),
        aligned_copy(candidates.heuristic),
        aligned_copy(np.broadcast_to(np.float32(level), candidates.city.shape)),
        np.full(2 * size, END, np.int32),
        np.empty(min(size**2, MOST_OFF_LIST), EDGE),  # pages that stay unused take no memory
        record(base=float32(level), used=0, symmetric=symmetric, least_cost=candidates.least_cost),
    )


def take_trails(trails: Trails, old: Trails, now: NDArray[np.int64]) -> None:
    """Copy the trails among cities that have the numbers `now`, for `change_candidates` to sort."""
    base, listed = old.state["base"], old.off_list[: old.state.used]
    rows, slots = np.nonzero(old.trail > base)
    sources = now[np.r_[rows, listed["source"]]]
    targets = now[np.r_[old.city[rows, slots], listed["target"]]]
    stays = (sources >= 0) & (targets >= 0) & (sources != targets)
    trails.trail[:] = trails.state["base"] = base
    trails.first[:], trails.state.used = END, stays.sum()
    edges = trails.off_list[: trails.state.used]
    edges["source"], edges["target"] = sources[stays], targets[stays]
    edges["trail"] = np.r_[old.trail[rows, slots], listed["trail"]][stays]


@inlined
def deposit_all(
    trails: Trails, tours: NDArray[np.uint32], amount: float, links: NDArray[np.uint32]
) -> None:
    """Deposit on several tours at once. `links` is room for 2 entries a tour in each city's row.

    Good tours share most edges, so it is quicker to count each head's cities among the links.
    """
    (size, depth), share, used = links.shape, float32(amount), len(tours)
    depots = int64(tours.shape[1] > size)  # rows of vehicles are longer
    for number, tour in enumerate(tours):
        length = walk_length(tour)
        require_cities(tour[:length], size)
        for step in range(length * depots):  # a depot has more links than its row can hold
            if not item(tour, step):
                for side in range(1 + trails.state.symmetric):
                    if j := tour[(step or length) - 1] if side else tour[step + 1 - len(tour)]:
                        add(trails, int64(0), int64(j), share)
        i = item(tour, length - 1)
        for step in range(length):
            j = item(tour, step)
            store(links, i * depth + number, j)
            store(links, j * depth + used + number, i)
            i = j
    used *= 1 + trails.state.symmetric

    for start in range(0, used, 32):
        wanted = (1 << min(used - start, 32)) - 1
        for i in range(depots, size):
            first, left = i * depth + start, wanted
            linked = load32(links, first)
            for slot in range(i * trails.city.shape[1], i * trails.city.shape[1] + HEAD):
                found = bits(linked == item(trails.city, slot)) & wanted
                store(
                    trails.trail,
                    slot,
                    item(trails.trail, slot) + share * float32(bit_count(found)),
                )
                left &= ~found
            while left:
                j = int64(item(links, first + lowest_bit(left)))
                found = bits(linked == j) & left
                add(trails, i, j, share * float32(bit_count(found)))
                left &= ~found


@part
def change_candidates(
    trails: Trails, candidates: Candidates, symmetric: bool, is_new: NDArray[np.bool_]
) -> None:
    """Move the trails to a new state's rows. Edges of the cities marked new go back to the base."""
    state, width = trails.state, trails.city.shape[1]
    base, used = state.base, state.used
    for i in range(len(trails.city)):
        for slot in range(i * width, (i + 1) * width):
            # Each is written, and only a raised one is kept: a branch would be hard to foresee.
            edge, trail = _entry(trails, used), item(trails.trail, slot)
            edge.source, edge.target, edge.trail = i, item(trails.city, slot), trail
            used += trail > base
    state.used = used
    for slot in range(trails.trail.size):
        store(trails.city, slot, item(candidates.city, slot))
    for slot in range(trails.trail.size):
        store(trails.cost, slot, item(candidates.cost, slot))
    for slot in range(trails.trail.size):
        store(trails.heuristic, slot, item(candidates.heuristic, slot))
        store(trails.trail, slot, base)
    state.symmetric, state.least_cost = symmetric, candidates.least_cost

    for edge in trails.off_list[: state.used]:
        slot = slot_of(trails, int64(edge.source), int64(edge.target))
        if is_new[edge.source] or is_new[edge.target]:
            edge.trail = state.base
        elif slot != END:
            store(trails.trail, slot, edge.trail)
            edge.trail = state.base
    _drop_faded(trails)


@inlined
def transform(trails: Trails, factor: float, low: float, high: float) -> None:
    for slot in range(trails.trail.size):
        store(trails.trail, slot, min(max(item(trails.trail, slot) * factor, low), high))
    base = trails.state.base = min(max(trails.state.base * factor, low), high)
    has_faded = False
    for edge in trails.off_list[: trails.state.used]:
        edge.trail = min(max(edge.trail * factor, low), high)
        has_faded |= edge.trail <= base
    if has_faded:
        _drop_faded(trails)


@inlined
def add(trails: Trails, i: int, j: int, amount: float) -> None:
    slot = slot_of(trails, i, j)
    if slot != END:
        store(trails.trail, slot, item(trails.trail, slot) + amount)
        return
    entry = entry_of(trails, i, j)
    if entry != END:
        trails.off_list[entry].trail += amount
    else:
        _append(trails, i, j, trails.state.base + amount)


@inlined
def move_toward(trails: Trails, i: int, j: int, rate: float, level: float) -> None:
    base, slot = trails.state.base, slot_of(trails, i, j)
    entry = entry_of(trails, i, j) if slot == END else END
    old = base if entry == END else trails.off_list[entry].trail
    old = old if slot == END else item(trails.trail, slot)
    new = max(float32(old + rate * (level - old)), base)
    if slot != END:
        store(trails.trail, slot, new)
    elif entry != END:
        trails.off_list[entry].trail = new
    elif new > base:
        _append(trails, i, j, new)


@inlined
def slot_of(trails: Trails, i: int, j: int) -> int:
    """Return the flat index of a candidate edge, or END."""
    width = trails.city.shape[1]
    row = i * width
    found = bits(load4(trails.city, row) == j) | bits(load16(trails.city, row + HEAD) == j) << HEAD
    if found:
        return row + lowest_bit(found)
    for start in range(row + HEAD + CHUNK, row + width, CHUNK):
        found = bits(load16(trails.city, start) == j)
        if found:
            return start + lowest_bit(found)
    return END


@inlined
def entry_of(trails: Trails, i: int, j: int) -> int:
    """Return the index of an edge in the off-list, or END."""
    entry = trails.first[i or len(trails.city) + j]
    while entry != END and trails.off_list[entry].target != j:
        entry = trails.off_list[entry].next
    return entry


@inlined
def _append(trails: Trails, i: int, j: int, trail: float) -> None:
    edge = _entry(trails, trails.state.used)
    edge.source, edge.target, edge.trail, edge.next = i, j, trail, trails.first[i]
    trails.first[i] = trails.first[i or len(trails.city) + j] = trails.state.used
    trails.state.used += 1


@inlined
def _entry(trails: Trails, index: int) -> Record:
    if index == len(trails.off_list):
        raise MemoryError("too many trails off the candidate lists; evaporate and clamp them")
    return trails.off_list[np.uint64(index)]


@inlined
def unlink(trails: Trails) -> None:
    for edge in trails.off_list[: trails.state.used]:
        i = int64(edge.source)
        trails.first[i] = trails.first[i or len(trails.city) + edge.target] = END


@part
def _drop_faded(trails: Trails) -> None:
    """Remove the off-list edges that are back at the base."""
    unlink(trails)
    edges, trails.state.used = trails.off_list[: trails.state.used], 0
    for edge in edges:
        if edge.trail > trails.state.base:
            _append(trails, int64(edge.source), int64(edge.target), edge.trail)
