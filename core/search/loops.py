"""A child of two tours: the parent with one cycle of edges exchanged, and its loops joined again.

City i has the two ends 2i and 2i + 1, and `links` pairs the ends of each edge. On one-way costs,
the odd one leaves. The exchange cuts the parent into stretches, and the loops are traced through
those, so the work for a child does not grow with n.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import item, store
from antjam.core.search.guide import Guide, weight_of

Links = NDArray[np.uint32]

MOST_ENDS = 1024  # of a cycle, as they are sorted by insertion

# The ends of a cycle, in the parent's order. Each two enclose a stretch; the first has its loop.
_CUT = np.dtype([(name, "i4") for name in ("spot", "step", "partner", "loop", "size")])


class Child(NamedTuple):
    """`state` counts the ends that have `changed`, and the edges `looked_up`."""

    links: Links
    order: Links  # the parent's cities, twice over
    spot: Links  # each end's place among all ends, along the parent
    cuts: NDArray[np.void]
    ranks: NDArray[np.int64]  # each step's place in `cuts`
    is_inside: NDArray[np.bool_]
    members: Links  # of the loop that is to be joined
    changed: Links
    state: Record


def new_child(size: int) -> Child:
    links, order, spot, members = np.zeros((4, 2 * size), np.uint32)
    sorting = np.zeros(MOST_ENDS, _CUT), np.zeros(MOST_ENDS, np.int64)
    changed, state = np.zeros(3 * MOST_ENDS, np.uint32), record(changed=0, looked_up=0)
    return Child(links, order, spot, *sorting, np.zeros(size, np.bool_), members, changed, state)


@inlined
def set_parent(child: Child, parent: Links) -> None:
    size, end = len(parent) >> 1, int64(1)
    for at in range(size):
        store(child.order, at, end >> 1)
        store(child.order, at + size, end >> 1)
        store(child.spot, end ^ 1, 2 * at)
        store(child.spot, end, 2 * at + 1)
        end = int64(item(parent, end)) ^ 1
    for end in range(len(parent)):
        store(child.links, end, item(parent, end))


@part
def take_cycle(child: Child, guide: Guide, cycle: Links, hope: float) -> float:
    """Part the ends 0 and 1, 2 and 3, and so on, and link 1 with 2, and the last with 0.

    Return the gain. It gives up, with a gain of 0, once it has lost what it may `hope` to regain.
    """
    gain, child.state.changed = 0.0, 0
    for step in range(0, len(cycle), 2):
        before, end, after = int64(cycle[step - 1]), int64(cycle[step]), int64(cycle[step + 1])
        gain += _weight(guide, end, after) - _weight(guide, before, end)
        _link(child, before, end)
    child.state.looked_up += len(cycle)
    if gain < -hope:
        return 0.0
    origin, loops = _find_loops(child, cycle)
    for _ in range(loops - 1):
        gain -= _join_smallest(child, guide, origin, len(cycle))
        if gain < -hope:
            return 0.0
    return gain


@inlined
def _weight(guide: Guide, end: int, other: int) -> float:
    leaving, reaching = (end, other) if end & 1 else (other, end)
    return weight_of(guide, leaving >> 1, reaching >> 1)


@inlined
def _link(child: Child, end: int, other: int) -> None:
    store(child.links, end, other)
    store(child.links, other, end)
    store(child.changed, child.state.changed, end)
    store(child.changed, child.state.changed + 1, other)
    child.state.changed += 2


@inlined
def _spot(child: Child, end: int, origin: int) -> int:
    spot = int64(item(child.spot, end)) - origin
    return spot + (spot < 0) * len(child.spot)


@inlined
def _find_loops(child: Child, cycle: Links) -> tuple[int, int]:
    """Return the spot from which `cuts` count, so that no stretch wraps, and count the loops."""
    cuts, count, loops = child.cuts, len(cycle), 0
    origin = int64(child.spot[cycle[child.spot[cycle[0]] & 1]])
    for step in range(count):
        spot, at = _spot(child, int64(cycle[step]), origin), step
        while at and cuts[at - 1].spot > spot:
            cuts[at].spot, cuts[at].step, at = cuts[at - 1].spot, cuts[at - 1].step, at - 1
        cuts[at].spot, cuts[at].step = spot, step
    for at in range(count):
        child.ranks[cuts[at].step], cuts[at].loop, cuts[at].size = at, -1, 0
    for step in range(0, count, 2):
        one, other = child.ranks[step], child.ranks[step - 1 if step else count - 1]
        cuts[one].partner, cuts[other].partner = other, one
    for loop in range(0, count, 2):  # a loop goes by its first stretch
        at = loop
        loops += cuts[loop].loop < 0
        while cuts[at & ~1].loop < 0:
            cuts[at & ~1].loop = loop
            cuts[loop].size += cuts[at | 1].spot - cuts[at & ~1].spot + 1
            at = int64(cuts[at ^ 1].partner)
    return origin, loops


@inlined
def _join_smallest(child: Child, guide: Guide, origin: int, count: int) -> float:
    """Join the smallest loop to another by the cheapest exchange of two edges. Return its cost."""
    cuts, small, size, stranger = child.cuts, -1, 0, int64(0)
    for at in range(0, count, 2):
        if cuts[at].size and (small < 0 or cuts[at].size < cuts[small].size):
            small = at
    for at in range(0, count, 2):
        first, last = (origin + cuts[at].spot) >> 1, (origin + cuts[at + 1].spot) >> 1
        if cuts[at].loop != small:
            stranger = int64(item(child.order, first))
            continue
        for place in range(first, last + 1):
            store(child.members, size, item(child.order, place))
            child.is_inside[item(child.order, place)], size = True, size + 1

    added, end, other = _cheapest_exchange(child, guide, size, stranger)
    for member in child.members[:size]:
        child.is_inside[member] = False
    before, after = int64(child.links[end]), int64(child.links[other])
    _link(child, end, other)
    _link(child, before, after)

    at, spot = 0, _spot(child, other, origin)
    while cuts[at + 1].spot < spot:
        at += 2
    large = cuts[at].loop
    cuts[large].size, cuts[small].size = cuts[large].size + cuts[small].size, 0
    for at in range(0, count, 2):
        cuts[at].loop = large if cuts[at].loop == small else cuts[at].loop
    return added


@inlined
def _cheapest_exchange(
    child: Child, guide: Guide, size: int, stranger: int
) -> tuple[float, int, int]:
    """Return its cost and two ends to link. The `stranger` serves if no neighbour is outside."""
    links, width, sides = child.links, guide.city.shape[1], 1 + guide.costs.symmetric
    best = np.inf, int64(0), int64(0)
    for member in range(size):
        i = int64(item(child.members, member))
        for slot in range(i * width, (i + 1) * width + (member == size - 1)):
            is_listed = slot < (i + 1) * width
            j = int64(item(guide.city, slot)) if is_listed else stranger
            if child.is_inside[j]:
                continue
            added = item(guide.weight, slot) if is_listed else weight_of(guide, i, j)
            for other in range(2 * j, 2 * j + sides):
                after = int64(item(links, other))
                opened = added - _weight(guide, after, other)
                for end in range(2 * i + 2 - sides, 2 * i + 2):
                    before = int64(item(links, end))
                    price = opened - _weight(guide, end, before) + _weight(guide, after, before)
                    if price < best[0]:
                        best = price, end, other
            child.state.looked_up += sides * (1 + 2 * sides)
    return best
