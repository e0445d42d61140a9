"""3-opt moves from neighbour lists, chained after Lin and Kernighan.

A move removes the edges t2-t1, t4-t3 and t6-t5, and adds t2-t3, t4-t5 and t6-t1. If no move gains,
the most promising is made on trial, and the next starts by removing t6-t1 again. Every edge is
costed from its even end, which on asymmetric costs is the direction of travel.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.simd import item, store
from antjam.core.search.guide import Guide, weight_of
from antjam.core.search.splice import (
    CHAIN,
    MOST_STRETCHES,
    Splice,
    beside,
    flip,
    go_back,
    locate,
    mark,
    next_to,
    reorder,
    tidy,
    wrapped,
)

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
    splice: Splice, guide: Guide, ends: NDArray[np.int64], t1: int, t2: int, least: float
) -> tuple[float, int]:
    """Look for a chain that removes t2-t1 and gains more than `least`, and keep it if there is one.

    Return its gain, and how many cities it has put into `ends`: t2 to t5 of each move, then t6.
    """
    gain, made = weight_of(guide, t2, t1), 0
    splice.state.looked_up += 1
    for count in range(0, len(ends) - 4, 4):
        move = _best_move(splice, guide, ends, count, t1, t2, gain, least)
        if move.kind == NONE or not (move.closes or count + 8 < len(ends)):
            break
        if not count:
            mark(splice, int64(CHAIN))
        _make(splice, t1, t2, move)
        for place, city in enumerate((t2, move.t3, move.t4, move.t5, move.t6)):
            store(ends, count + place, city)
        if move.closes:
            tidy(splice, int64(MOST_STRETCHES))
            return move.gain, count + 5
        t2, gain, made = move.t6, move.gain, made + 1
    if made:
        go_back(splice, int64(CHAIN))
    return 0.0, 0


@inlined
def _best_move(
    splice: Splice,
    guide: Guide,
    ends: NDArray[np.int64],
    count: int,
    t1: int,
    t2: int,
    gain: float,
    least: float,
) -> Move:
    """Return the first move that closes with a gain, or else the one that gains most while open."""
    size, width, symmetric = len(splice.base), guide.city.shape[1], guide.costs.symmetric
    origin, stretch = locate(splice, t2)
    way = 1 if symmetric and next_to(splice, origin, stretch, -1) == t1 else -1
    best = Move(NONE, t1, t1, t1, t1, False, -np.inf)
    for slot3 in range(t2 * width, (t2 + 1) * width):
        t3, g1 = int64(item(guide.city, slot3)), gain - item(guide.weight, slot3)
        splice.state.looked_up += 1
        if g1 <= least:
            break
        at3, stretch3 = locate(splice, t3)
        to_t3 = wrapped((at3 - origin) * way, size)
        if to_t3 == 1 or t3 == t1:
            continue
        for t4_follows in range(0 if symmetric else 1, 2):
            t4 = next_to(splice, at3, stretch3, way if t4_follows else -way)
            g2, looked_up = g1 + weight_of(guide, t4, t3), 2 - t4_follows
            if not t4_follows and g2 - weight_of(guide, t4, t1) > least:
                splice.state.looked_up += looked_up
                return Move(TWO_OPT, t3, t4, t4, t4, True, g2 - weight_of(guide, t4, t1))

            for slot5 in range(t4 * width, (t4 + 1) * width):
                t5, g3 = int64(item(guide.city, slot5)), g2 - item(guide.weight, slot5)
                looked_up += 1
                if g3 <= least:
                    break
                at5, stretch5 = locate(splice, t5)
                to_t5 = wrapped((at5 - origin) * way, size)
                if t4_follows:  # t2 to t3 is now a loop of its own, which t5 must open
                    if to_t5 >= to_t3:
                        continue
                    kinds = range(SWAP, TURN_BOTH + (symmetric and to_t5 > 0))
                elif t5 in (t1, t3) or to_t5 == to_t3 - 2:
                    continue
                else:
                    kinds = range(TWO_FLIPS, SWAP)
                for kind in kinds:
                    side = way if kind != TURN_BOTH and to_t5 < to_t3 else -way
                    t6 = next_to(splice, at5, stretch5, side)
                    g4 = g3 + weight_of(guide, t6, t5)
                    closed, looked_up = g4 - weight_of(guide, t6, t1), looked_up + 2
                    if closed > least:
                        splice.state.looked_up += looked_up
                        return Move(kind, t3, t4, t5, t6, True, closed)
                    can_go_on = g4 > item(guide.hurdle, t6)
                    if g4 > best.gain and can_go_on and not _undoes(ends, count, t3, t4, t5, t6):
                        best = Move(kind, t3, t4, t5, t6, False, g4)
            splice.state.looked_up += looked_up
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
def _make(splice: Splice, t1: int, t2: int, move: Move) -> None:
    kind, t3, t4, t5, t6, _, _ = move
    if kind == SWAP:
        a, b, c = (t2, t6, t4) if beside(splice, t1, 1) == t2 else (t1, t3, t5)
        a, b, c = locate(splice, a)[0], locate(splice, b)[0], locate(splice, c)[0]
        low, high = min(a, b, c), max(a, b, c)
        reorder(splice, low, a + b + c - low - high, high, high)
    elif kind == TURN_BOTH:
        flip(splice, t1, t2, t6, t5)
        flip(splice, t2, t5, t3, t4)
    else:
        flip(splice, t1, t2, t4, t3)
        if kind == TWO_FLIPS:
            flip(splice, t1, t4, t6, t5)
