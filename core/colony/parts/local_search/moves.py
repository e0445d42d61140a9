"""3-opt moves from neighbour lists, chained after Lin and Kernighan.

A move removes the edges t2-t1, t4-t3 and t6-t5, and adds t2-t3, t4-t5 and t6-t1. If no move gains,
the most promising is made on trial, and the next starts by removing t6-t1 again. Every edge is
costed from its even end, which on asymmetric costs is the direction of travel.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.local_search.guide import Guide, weight_of
from antjam.core.colony.parts.local_search.ring import (
    Ring,
    beside,
    flip,
    steps,
    swap_stretches,
    take_back,
)
from antjam.core.jit import inlined, int64
from antjam.core.simd import item, store

# How a move joins the three stretches. Only SWAP keeps every direction.
NONE, TWO_OPT, TWO_FLIPS, SWAP, TURN_BOTH = range(5)


class Move(NamedTuple):
    kind: int
    t3: int
    t4: int
    t5: int
    t6: int
    closes: bool  # whether it gives a cheaper tour
    gain: float  # with the edge t6-t1 if it closes, or else without


@inlined
def improve_edge(
    ring: Ring, guide: Guide, ends: NDArray[np.int64], t1: int, t2: int, least: float
) -> tuple[float, int]:
    """Look for a chain that removes t2-t1 and gains more than `least`, and keep it if there is one.

    Return its gain, and how many cities it has put into `ends`: t2 to t5 of each move, then t6.
    """
    gain, ring.state.logged = weight_of(guide, t2, t1), 0
    ring.state.looked_up += 1
    for count in range(0, len(ends) - 4, 4):
        move = _best_move(ring, guide, ends, count, t1, t2, gain, least)
        if move.kind == NONE or not (move.closes or count + 8 < len(ends)):
            break
        _make(ring, t1, t2, move)
        for place, city in enumerate((t2, move.t3, move.t4, move.t5, move.t6)):
            store(ends, count + place, city)
        if move.closes:
            return move.gain, count + 5
        t2, gain = move.t6, move.gain
    take_back(ring)
    return 0.0, 0


@inlined
def _best_move(
    ring: Ring,
    guide: Guide,
    ends: NDArray[np.int64],
    count: int,
    t1: int,
    t2: int,
    gain: float,
    least: float,
) -> Move:
    """Return the first move that closes with a gain, or else the one that gains most while open."""
    width, symmetric = guide.city.shape[1], guide.costs.symmetric
    way = 1 if symmetric and beside(ring, t1, 1) == t2 else -1
    best = Move(NONE, t1, t1, t1, t1, False, -np.inf)
    for slot3 in range(t2 * width, (t2 + 1) * width):
        t3, g1 = int64(item(guide.city, slot3)), gain - item(guide.weight, slot3)
        ring.state.looked_up += 1
        if g1 <= least:
            break
        to_t3 = steps(ring, t2, t3, way)
        if to_t3 == 1 or t3 == t1:
            continue
        for t4_follows in range(0 if symmetric else 1, 2):
            t4 = beside(ring, t3, way if t4_follows else -way)
            g2 = g1 + weight_of(guide, t4, t3)
            ring.state.looked_up += 2 - t4_follows
            if not t4_follows and g2 - weight_of(guide, t4, t1) > least:
                return Move(TWO_OPT, t3, t4, t4, t4, True, g2 - weight_of(guide, t4, t1))

            for slot5 in range(t4 * width, (t4 + 1) * width):
                t5, g3 = int64(item(guide.city, slot5)), g2 - item(guide.weight, slot5)
                ring.state.looked_up += 1
                if g3 <= least:
                    break
                to_t5 = steps(ring, t2, t5, way)
                if t4_follows:  # t2 to t3 is now a loop of its own, which t5 must open
                    if to_t5 >= to_t3:
                        continue
                    kinds = range(SWAP, TURN_BOTH + (symmetric and to_t5 > 0))
                elif t5 in (t1, t3) or to_t5 == to_t3 - 2:
                    continue
                else:
                    kinds = range(TWO_FLIPS, SWAP)
                for kind in kinds:
                    t6 = beside(ring, t5, way if kind != TURN_BOTH and to_t5 < to_t3 else -way)
                    g4 = g3 + weight_of(guide, t6, t5)
                    closed = g4 - weight_of(guide, t6, t1)
                    ring.state.looked_up += 2
                    if closed > least:
                        return Move(kind, t3, t4, t5, t6, True, closed)
                    can_go_on = g4 > item(guide.weight, t6 * width + min(1, width - 1))
                    if g4 > best.gain and can_go_on and not _undoes(ends, count, t3, t4, t5, t6):
                        best = Move(kind, t3, t4, t5, t6, False, g4)
    return best


@inlined
def _undoes(ends: NDArray[np.int64], count: int, t3: int, t4: int, t5: int, t6: int) -> bool:
    """Tell whether the chain so far has added t3-t4 or t5-t6."""
    for place in range(0, count, 2):
        a, b = item(ends, place), item(ends, place + 1)
        if ((a + b == t3 + t4) & ((a == t3) | (b == t3))) | (
            (a + b == t5 + t6) & ((a == t5) | (b == t5))
        ):
            return True
    return False


@inlined
def _make(ring: Ring, t1: int, t2: int, move: Move) -> None:
    kind, t3, t4, t5, t6, _, _ = move
    if kind == SWAP:
        a, b, c = (t2, t6, t4) if beside(ring, t1, 1) == t2 else (t1, t3, t5)
        swap_stretches(ring, a, b, c)
    elif kind == TURN_BOTH:
        flip(ring, t1, t2, t6, t5)
        flip(ring, t2, t5, t3, t4)
    else:
        flip(ring, t1, t2, t4, t3)
        if kind == TWO_FLIPS:
            flip(ring, t1, t4, t6, t5)
