"""What an algorithm does with its pheromone. `step/trail_rows.py` says how that is stored."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.trail_rows import (
    END,
    Trails,
    add,
    entry_of,
    move_toward,
    slot_of,
    transform,
    unlink,
)
from antjam.core.compiling.jit import float32, inlined, int64, part
from antjam.core.compiling.simd import item, store
from antjam.core.costs.costs import require_cities, walk_length

# Levels and deposits end here, as 1 / cost would overflow float32 where a tour costs nothing.
HIGHEST = 1e30


@part
def reset_trails(trails: Trails, level: float) -> None:
    """Set every trail to `level`."""
    trails.state.base = min(level, HIGHEST)
    for slot in range(trails.trail.size):
        store(trails.trail, slot, trails.state.base)
    unlink(trails)
    trails.state.used = 0


@part
def evaporate(trails: Trails, rho: float) -> None:
    """Multiply every trail by 1 - rho."""
    transform(trails, float32(1 - rho), float32(0), float32(np.inf))


@part
def clamp(trails: Trails, low: float, high: float) -> None:
    """Bring every trail into [low, high]."""
    transform(trails, float32(1), float32(min(low, HIGHEST)), float32(min(high, HIGHEST)))


@part
def deposit(trails: Trails, tour: NDArray[np.uint32], amount: float) -> None:
    """Add `amount` to the edges of a tour, and to their reverses if costs are symmetric."""
    if not amount >= 0:
        raise ValueError("a deposit must not be negative; reset the trails and deposit anew")
    walk, share = tour[: walk_length(tour)], float32(min(amount, HIGHEST))
    require_cities(walk, len(trails.city))
    i = int64(walk[-1])
    for city in walk:
        j = int64(city)
        if i != j:
            add(trails, i, j, share)
            if trails.state.symmetric:
                add(trails, j, i, share)
        i = j


@inlined
def blend(trails: Trails, i: int, j: int, rate: float, level: float) -> None:
    """Set an edge's trail to (1 - rate) tau + rate * level, and its reverse's if symmetric.

    No trail falls below that of an edge that never had a deposit.
    """
    if i == j:  # as behind the end of a walk
        return
    level = min(level, HIGHEST)
    move_toward(trails, i, j, rate, level)
    if trails.state.symmetric:
        move_toward(trails, j, i, rate, level)


@part
def trail_of(trails: Trails, i: int, j: int) -> float:
    """Return the trail from city `i` to city `j`."""
    slot = slot_of(trails, i, j)
    if slot != END:
        return item(trails.trail, slot)
    entry = entry_of(trails, i, j)
    return trails.off_list[entry].trail if entry != END else trails.state.base
