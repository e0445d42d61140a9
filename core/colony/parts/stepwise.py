"""Ants that step in turn, for rules that change the trails while the tours are being built."""

from antjam.core.colony.step.band import VISITED, forget_visits
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.depot import Depot, set_out
from antjam.core.colony.step.fallback import heaviest_unvisited
from antjam.core.colony.step.rows import AFRESH, pick_in_row
from antjam.core.colony.step.trail_rows import END, Trails
from antjam.core.colony.step.weights import weigh_row
from antjam.core.compiling.jit import float32, inlined, int64
from antjam.core.compiling.simd import item, store
from antjam.core.costs.costs import Costs, cost, under_clock
from antjam.core.draws import below, uniform


@inlined
def place_ants(colony: Colony) -> None:
    """Begin an iteration: put each ant on a random city or the depot, which is its step 0."""
    ants, size = len(colony.tours), len(colony.weights.rest)
    colony.state.iteration += 1
    colony.state.evaluations += ants
    for ant in range(ants):
        unvisited = colony.band.visited[ant]
        forget_visits(unvisited, size)
        first = _first_city(colony.depot, colony, ant)
        store(unvisited, first, VISITED)
        colony.tours[ant, 0], colony.costs[ant] = first, 0.0


@inlined
def move_ant(colony: Colony, trails: Trails, costs: Costs, ant: int, step: int) -> int:
    """Take one of the steps 1 to n by Eq. 1 on the trails as they are now, and return the city.

    Step n closes the tour. With vehicles there are as many steps as its row is long: a return to
    the depot is one, and an ant that has served all stays there.
    """
    tour, rule = colony.tours[ant], colony.state
    i = int64(tour[step - 1])
    if step == len(tour) or _has_served_all(colony.depot, ant, step):
        colony.costs[ant] += cost(costs, i, int64(tour[0])) if i != tour[0] else 0.0
        colony.costs[ant] = under_clock(costs.clock, tour, colony.costs[ant])
        return int64(tour[0])
    unvisited = colony.band.visited[ant]
    weigh_row(trails, colony.weights, i, rule.alpha)
    store(colony.weights.rest, i, AFRESH)
    draw = float32(uniform(colony.random) >= rule.q0)
    slot = pick_in_row(colony, trails, unvisited, i, draw)
    if slot != END:
        j, price = int64(item(trails.city, slot)), item(trails.cost, slot)
    else:
        j, price = heaviest_unvisited(trails, costs, rule, unvisited, tour[:step])
    j, price = _unless_full(colony.depot, ant, i, j, price)
    store(unvisited, j, VISITED)
    tour[step] = j
    colony.costs[ant] += price
    return j


@inlined
def _first_city(depot: Depot | None, colony: Colony, ant: int) -> int:
    if depot is None:
        return below(colony.random, colony.tours.shape[1])
    set_out(depot, colony.band.visited[ant], colony.tours[ant], ant)
    depot.load[ant] = 0
    return 0


@inlined
def _has_served_all(depot: Depot | None, ant: int, step: int) -> bool:
    return False if depot is None else step - depot.routes[ant] >= len(depot.outward)


@inlined
def _unless_full(depot: Depot | None, ant: int, i: int, j: int, price: float) -> tuple[int, float]:
    if depot is not None:
        depot.load[ant] += depot.fleet.demands[j]
        if depot.load[ant] > depot.fleet.limit:
            j, price, depot.load[ant] = int64(0), depot.homeward[i], 0
            depot.routes[ant] += 1
    return j, price
