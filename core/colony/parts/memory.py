"""Memories of tours, and the trails that they lay."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.ants import make_random, offer
from antjam.core.colony.parts.trails import reset_trails
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails, deposit_all
from antjam.core.compiling.jit import inlined, int64, kernel, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import aligned
from antjam.core.costs.costs import Costs, tour_cost, walk_length
from antjam.core.costs.costs import cost as edge_cost
from antjam.core.problems import Problem
from antjam.core.tours.operations import Tour, common_edges, copy_tour

_PROBED, _MOST_POOR = 16, 2


class Memory(NamedTuple):
    """The first `state.count` tours are in use. A free slot costs infinity.

    An immigrant is not costed, so its slot keeps the cost of the ant that it replaced.
    """

    tours: NDArray[np.uint32]
    costs: NDArray[np.float64]
    state: Record
    links: NDArray[np.uint32]  # room for each city's neighbours in all the tours


def new_memory(capacity: int, size: int, width: int | None = None) -> Memory:
    """Return an empty memory for `capacity` tours of `size` cities, in rows of some `width`."""
    tours = np.zeros((capacity, width or size), np.uint32)
    links = aligned((size, -(-2 * capacity // 32) * 32), "u4")
    return Memory(tours, np.full(capacity, np.inf), record(count=0, oldest=0), links)


def take_tours(memory: Memory, old: Memory, problem: Problem, now: NDArray[np.int64]) -> None:
    """Fill a memory from one whose cities have the numbers `now`. New cities come last."""
    count = memory.state.count = min(old.state.count, capacity := len(memory.tours))
    memory.tours[:count] = problem.renumbered(old.tours[:count], now, len(memory.links))
    memory.state.oldest = old.state.oldest % capacity


@inlined
def remember(memory: Memory, slot: int, tour: Tour, cost: float) -> None:
    """Put a tour into a slot in use, or into the first free one."""
    copy_tour(tour, memory.tours[slot])
    memory.costs[slot] = cost
    memory.state.count = max(memory.state.count, slot + 1)


@part
def fill_at_random(memory: Memory, colony: Colony) -> None:
    """Fill every slot with a random tour, which is not costed yet."""
    for tour in memory.tours:
        make_random(tour, colony)
    memory.state.count = len(memory.tours)


def cheapest_tour(memory: Memory) -> tuple[Tour, float]:
    """Return the cheapest stored tour and its cost."""
    slot = memory.costs.argmin()
    return memory.tours[slot], memory.costs[slot]


@inlined
def replace_oldest(memory: Memory, tour: Tour, cost: float) -> None:
    """P-ACO's update: first in, first out."""
    remember(memory, memory.state.oldest, tour, cost)
    memory.state.oldest = (memory.state.oldest + 1) % len(memory.tours)


@kernel
def replace_closest(memory: Memory, tour: Tour, cost: float, symmetric: bool) -> None:
    """MIACO's update: fill a free slot, or replace the tour of least M = 1 - common edges / n.

    With vehicles, n is the number of customers plus the two tours' mean number of routes.
    """
    slot = memory.state.count
    if slot == len(memory.tours):
        shared, most, own = common_edges(memory.tours, tour, symmetric), -1.0, walk_length(tour)
        for other in range(len(shared)):
            share = shared[other] / (own + walk_length(memory.tours[other]))
            slot, most = other if share > most else slot, max(share, most)
    remember(memory, slot, tour, cost)


@inlined
def keep_best_ants(memory: Memory, colony: Colony) -> None:
    """Fill the memory with this iteration's best ants, best first."""
    costs = colony.costs
    for ant, cost in enumerate(costs):
        rank = 0
        for other in range(len(costs)):
            rank += (costs[other] < cost) | ((costs[other] == cost) & (other < ant))
        if rank < len(memory.tours):
            remember(memory, rank, colony.tours[ant], cost)


@part
def cost_anew(memory: Memory, costs: Costs) -> None:
    """Evaluate the stored tours under a new state."""
    for slot in range(memory.state.count):
        memory.costs[slot] = tour_cost(costs, memory.tours[slot])


@part
def cost_those_in_date(memory: Memory, costs: Costs, near: NDArray[np.float64]) -> float:
    """Like `cost_anew`, but a tour that a few of its edges show to be poor costs infinity.

    A good one has hardly any edge that is dearer than all those `near`. Return the evaluations.
    """
    size, looked_up = len(near), 0
    for slot in range(memory.state.count):
        tour, poor, memory.costs[slot] = memory.tours[slot], 0, np.inf
        for done in range(_PROBED):
            i, j = int64(tour[done * size // _PROBED - 1]), int64(tour[done * size // _PROBED])
            poor, looked_up = poor + (edge_cost(costs, i, j) > near[i, -1]), looked_up + 1
            if poor > _MOST_POOR:
                break
        if poor <= _MOST_POOR:
            memory.costs[slot], looked_up = tour_cost(costs, tour), looked_up + size
    return looked_up / size


@part
def offer_stored(colony: Colony, memory: Memory) -> None:
    """Let the stored tours count toward the best since the last change."""
    for slot in range(memory.state.count):
        offer(colony, memory.tours[slot], memory.costs[slot])


@part
def rebuild_trails(trails: Trails, memory: Memory, tau_init: float, tau_max: float) -> None:
    """Set the trails to tau_init, plus (tau_max - tau_init) / K for each stored tour on an edge."""
    reset_trails(trails, tau_init)
    share = (tau_max - tau_init) / len(memory.tours)
    deposit_all(trails, memory.tours[: memory.state.count], share, memory.links)
