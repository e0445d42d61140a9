"""A descent by chains of moves, from the cities that are awake."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import item, store
from antjam.core.search.guide import Guide
from antjam.core.search.moves import improve_edge
from antjam.core.search.splice import Splice, beside, new_splice, set_tour
from antjam.core.tours.operations import Tour, after

ALL = 2**62
# Far more rounds of the cities than a descent needs. Beside the huge cost of a missing road,
# rounding can fake gains without end.
MOST_ROUNDS = 200


class Chains(NamedTuple):
    """`state` has the ends of the queue."""

    splice: Splice
    queue: NDArray[np.uint32]  # the cities that are awake: their don't-look bit is off
    is_awake: NDArray[np.bool_]
    ends: NDArray[np.int64]  # room for the longest chain
    state: Record


def new_chains(size: int, depth: int) -> Chains:
    queue, is_awake = np.zeros(size + 1, np.uint32), np.zeros(size, np.bool_)
    ends = np.zeros(4 * depth + 1, np.int64)
    return Chains(new_splice(size, 3 * depth + 4), queue, is_awake, ends, record(front=0, back=0))


@inlined
def load(chains: Chains, tour: Tour) -> None:
    """Take a tour, with all its cities awake."""
    set_tour(chains.splice, tour)
    for city in tour:
        wake(chains, int64(city))


@part
def descend(
    chains: Chains, guide: Guide, depth: int, loss: float, least: float, most: int
) -> tuple[float, int]:
    """Improve until no city is awake, or the `most` have been tried.

    Return the gain, and the number of chains that made it.
    """
    splice, state, ends = chains.splice, chains.state, chains.ends[: 4 * depth + 1]
    total, made, most = 0.0, 0, min(most, MOST_ROUNDS * len(splice.base))
    while most and state.front != state.back:
        most -= 1
        t1 = int64(item(chains.queue, state.front))
        state.front, chains.is_awake[t1] = after(state.front, len(chains.queue)), False
        if made and abs(total - loss) <= least:
            continue  # the kick is undone, and the tour is a local optimum again
        for way in range(-1, 2 * guide.costs.symmetric, 2):
            gain, count = improve_edge(splice, guide, ends, t1, beside(splice, t1, way), least)
            if count:
                total, made = total + gain, made + 1
                wake(chains, t1)
                for place in range(count):
                    wake(chains, item(chains.ends, place))
                break
    return total, made


@inlined
def wake(chains: Chains, city: int) -> None:
    if not chains.is_awake[city]:
        chains.is_awake[city] = True
        store(chains.queue, chains.state.back, city)
        chains.state.back = after(chains.state.back, len(chains.queue))
