"""A descent by chains of moves, from the cities that are awake."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.local_search.guide import Guide
from antjam.core.colony.parts.local_search.moves import improve_edge
from antjam.core.colony.parts.local_search.ring import Ring, beside, new_ring
from antjam.core.colony.parts.tours import Tour, after, copy_tour
from antjam.core.colony.records import Record, record
from antjam.core.jit import inlined, int64, part
from antjam.core.simd import item, keep_apart, store


class Chains(NamedTuple):
    """`state` has the ring's `cost`, the kicks `earned`, and the ends of the queue."""

    ring: Ring
    saved: Ring
    queue: NDArray[np.uint32]  # the cities that are awake: their don't-look bit is off
    is_awake: NDArray[np.bool_]
    ends: NDArray[np.int64]
    state: Record


def new_chains(size: int, depth: int) -> Chains:
    return Chains(
        new_ring(size, 4 * depth),
        new_ring(size, 0),
        np.zeros(size + 1, np.uint32),
        np.zeros(size, np.bool_),
        np.zeros(4 * depth + 1, np.int64),
        record(cost=np.inf, earned=0.0, front=0, back=0),
    )


@inlined
def load(chains: Chains, tour: Tour) -> None:
    """Make a tour the ring, with all its cities awake."""
    copy_tour(tour, chains.ring.city)
    for position, city in enumerate(tour):
        chains.ring.position[city] = position
        wake(chains, city)


@part
def descend(chains: Chains, guide: Guide, loss: float, least: float) -> tuple[float, int]:
    """Improve until no city is awake. Return the gain and the number of chains that made it."""
    keep_apart()
    ring, state = chains.ring, chains.state
    total, made = 0.0, 0
    while state.front != state.back:
        t1 = int64(item(chains.queue, state.front))
        state.front, chains.is_awake[t1] = after(state.front, len(chains.queue)), False
        if made and abs(total - loss) <= least:
            continue  # the kick is undone, and the tour is a local optimum again
        for way in range(-1, 2 * guide.costs.symmetric, 2):
            gain, count = improve_edge(ring, guide, chains.ends, t1, beside(ring, t1, way), least)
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
