"""Ants that step in turn, for rules that change the trails while the tours are being built."""

from antjam.core.colony.step.band import VISITED, forget_visits
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.fallback import heaviest_unvisited
from antjam.core.colony.step.rows import pick_in_row
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.colony.step.weights import weigh_row
from antjam.core.compiling.jit import float32, inlined, int64
from antjam.core.compiling.simd import item, store
from antjam.core.costs.costs import Costs, cost
from antjam.core.draws import below, uniform


@inlined
def place_ants(colony: Colony) -> None:
    """Begin an iteration: put each ant on a random city, which is its step 0."""
    ants, size = colony.tours.shape
    colony.state.iteration += 1
    colony.state.evaluations += ants
    for ant in range(ants):
        unvisited = colony.band.visited[ant]
        forget_visits(unvisited, size)
        first = below(colony.random, size)
        store(unvisited, first, VISITED)
        colony.tours[ant, 0], colony.costs[ant] = first, 0.0


@inlined
def move_ant(colony: Colony, trails: Trails, costs: Costs, ant: int, step: int) -> int:
    """Take one of the steps 1 to n by Eq. 1 on the trails as they are now, and return the city.

    Step n closes the tour.
    """
    tour, rule = colony.tours[ant], colony.state
    i = int64(tour[step - 1])
    if step == len(tour):
        colony.costs[ant] += cost(costs, i, int64(tour[0]))
        return int64(tour[0])
    unvisited = colony.band.visited[ant]
    weigh_row(trails, colony.weights, i, rule.alpha)
    store(colony.weights.rest, i, 3e38)  # so that the draw is made afresh, over the whole row
    draw = float32(uniform(colony.random) >= rule.q0)
    slot = pick_in_row(colony, trails, unvisited, i, draw)
    if slot != END:
        j, price = int64(item(trails.city, slot)), item(trails.cost, slot)
    else:
        j, price = heaviest_unvisited(trails, costs, rule, unvisited, tour[:step])
    store(unvisited, j, VISITED)
    tour[step] = j
    colony.costs[ant] += price
    return j
