"""Edge assembly crossover (Nagata and Kobayashi, 2013; on one-way costs, Nagata and Soler, 2012).

Good tours differ in ways that no local move can mend. Their differences form cycles, whose edges
come from one tour and the other in turn. A child takes one such cycle from a mate.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import item, store
from antjam.core.draws import below
from antjam.core.search.guide import Guide
from antjam.core.search.loops import MOST_ENDS, Child, Links, new_child, set_parent, take_cycle
from antjam.core.tours.operations import Tour

_CHILDREN = 25  # of one mating
_HOPE = 0.5  # in mean edges: what joining the loops may still win back
_UNSEEN, _USED = -1, -2


class Mates(NamedTuple):
    """Each tour is a row of `links`, and `state.count` of them are in use.

    The rest of `state` is of the best child: its score, its gain and the length of `chosen`.
    """

    links: Links
    costs: NDArray[np.float64]
    child: Child
    path: Links  # the ends along a cycle that is not closed yet
    place: NDArray[np.int32]  # of each end in the path
    chosen: Links  # the best child so far: each end that changes, and its new link
    state: Record


def new_mates(count: int, size: int) -> Mates:
    links, path = np.zeros((count, 2 * size), np.uint32), np.zeros(2 * size + 1, np.uint32)
    place, chosen = np.zeros(2 * size, np.int32), np.zeros(6 * MOST_ENDS, np.uint32)
    state = record(count=0, top=0.0, gain=0.0, chosen=0)
    return Mates(links, np.zeros(count), new_child(size), path, place, chosen, state)


@inlined
def admit(mates: Mates, number: int, tour: Tour, cost: float) -> None:
    mates.costs[number], links = cost, mates.links[number]
    for step in range(len(tour)):
        leaving, reaching = 2 * tour[step - 1] + 1, 2 * tour[step]
        links[leaving], links[reaching] = reaching, leaving


@inlined
def tour_of(mates: Mates, number: int, tour: Tour) -> None:
    end = int64(1)
    for step in range(len(tour)):
        tour[step], end = end >> 1, int64(mates.links[number, end]) ^ 1


@part
def mate(mates: Mates, guide: Guide, random: Record, a: int, b: int, least: float) -> bool:
    """Replace tour `a` by the child that gains most for the variety that it costs, if any gains."""
    own, other, path, place = mates.links[a], mates.links[b], mates.path, mates.place
    state, size, symmetric = mates.state, len(own) >> 1, guide.costs.symmetric
    coins = below(random, int64(2**32)) if symmetric else -1
    hope = _HOPE * mates.costs[a] / size
    set_parent(mates.child, own)
    for end in range(len(place)):
        store(place, end, _UNSEEN)

    city, left, state.top, state.chosen = below(random, size), _CHILDREN, 0.0, 0
    for _ in range(size):
        city = city + 1 if city + 1 < size else int64(0)
        end, length = 2 * city + 1, int64(0)
        if _is_shared(own, other, end, symmetric):
            end -= 1
            if not symmetric or _is_shared(own, other, end, symmetric):
                continue
        while left and (length or item(place, end) == _UNSEEN):
            first, last, end = _close_cycle(mates, own, other, coins, end, length)
            if last - first <= MOST_ENDS:
                gain = take_cycle(mates.child, guide, path[first:last], hope)
                _weigh(mates, own, gain, least, symmetric)
            left, length = left - 1, first
        if not left:
            break

    for at in range(0, state.chosen, 2):
        own[mates.chosen[at]] = mates.chosen[at + 1]
    mates.costs[a] -= state.gain * (state.chosen > 0)
    return state.chosen > 0


@inlined
def _close_cycle(
    mates: Mates, own: Links, other: Links, coins: int, end: int, length: int
) -> tuple[int, int, int]:
    """Lengthen the path by our edges and theirs in turn, until it meets itself in step.

    Return where the cycle lies in it, and the end with which the rest of the path goes on.
    """
    path, place = mates.path, mates.place
    while True:
        met = int64(item(place, end if item(place, end) >= 0 else end ^ 1))
        store(path, length, end)
        if met >= 0 and not (length - met) & 1:
            break
        store(place, end, length)
        end = _across(own, other, end, coins) if length & 1 else int64(item(own, end))
        length += 1
    first, last = met + (length & 1), length + (length & 1)
    for at in range(first, last):
        store(place, item(path, at), _USED)
    return first, last, _across(own, other, end, coins) if length & 1 else end


@inlined
def _is_shared(own: Links, other: Links, end: int, symmetric: bool) -> bool:
    city = item(own, end) >> 1
    return (city == item(other, end) >> 1) | (symmetric & (city == item(other, end ^ 1) >> 1))


@inlined
def _across(own: Links, other: Links, end: int, coins: int) -> int:
    """Follow the mate's edge that takes the place of this end's, to the end that it displaces."""
    far = int64(item(other, end ^ _is_crossed(own, other, end >> 1, coins)))
    return far ^ _is_crossed(own, other, far >> 1, coins)


@inlined
def _is_crossed(own: Links, other: Links, city: int, coins: int) -> bool:
    """Whether a city's even end in one tour stands for its odd end in the other.

    A shared edge decides that, or else a coin. There are none on one-way costs.
    """
    p, q = item(own, 2 * city) >> 1, item(own, 2 * city + 1) >> 1
    r, s = item(other, 2 * city) >> 1, item(other, 2 * city + 1) >> 1
    coin = coins >> (city & 31) & 1 > 0
    return (coins >= 0) & (p != r) & (q != s) & ((p == s) | (q == r) | coin)


@inlined
def _weigh(mates: Mates, own: Links, gain: float, least: float, symmetric: bool) -> None:
    """Keep the child if it is the best so far, and make it the parent again."""
    child, state, loss = mates.child, mates.state, 0.0
    changed = child.changed[: child.state.changed]
    if gain > least:
        for end in changed:
            old, new = int64(own[end]), int64(child.links[end])
            if old != new:
                loss += _step(_copies(mates, int64(end), new, symmetric) + 1) if end < new else 0.0
                loss -= _step(_copies(mates, int64(end), old, symmetric)) if end < old else 0.0
        if gain / max(loss, 1e-9) > state.top:
            state.top, state.gain, state.chosen = gain / max(loss, 1e-9), gain, 2 * len(changed)
            for at, end in enumerate(changed):
                mates.chosen[2 * at], mates.chosen[2 * at + 1] = end, child.links[end]
    for end in changed:
        child.links[end] = own[end]


@inlined
def _copies(mates: Mates, end: int, other: int, symmetric: bool) -> int:
    count = 0
    for at in range(end, mates.state.count * mates.links.shape[1], mates.links.shape[1]):
        count += item(mates.links, at) >> 1 == other >> 1
        count += symmetric & (item(mates.links, at ^ 1) >> 1 == other >> 1)
    return count


@inlined
def _step(count: int) -> float:
    """What the last of so many copies of an edge takes from the entropy of all tours' edges."""
    return count * math.log(count) - (count - 1) * math.log(max(count - 1, 1))
