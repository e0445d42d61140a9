"""The local search beside twins that try every move on a list."""

from itertools import combinations, permutations

import numpy as np
import pytest

from antjam.core import solve
from antjam.core.algorithms import Memetic
from antjam.core.colony.parts.kicks import improve_best
from antjam.core.colony.parts.local_search.guide import guide_of
from antjam.core.colony.parts.local_search.ring import new_ring, reorder
from antjam.core.environments import CyclicTraffic
from tests.core.samples import length, nearest, one_way, scattered, started


def three_opt_neighbours(tour, symmetric):
    for i, j, k in combinations(range(len(tour)), 3):
        b, c = tour[i:j], tour[j:k]
        for one in (b, b[::-1])[: 1 + symmetric]:
            for other in (c, c[::-1])[: 1 + symmetric]:
                yield tour[:i] + one + other + tour[k:]
                yield tour[:i] + other + one + tour[k:]


def descended(environment, tour, **parameters):
    """Descend from a tour without kicks, until a pass over all cities finds nothing."""
    memetic = started(Memetic(kicks=0, kicks_per_gain=0, **parameters), environment)
    colony, costs = memetic.colony, environment.costs(0)
    colony.best[:], before = tour, np.inf
    colony.state.best_cost = length(costs, tour)
    while colony.state.best_cost < before:
        before, memetic.local.state.cost = colony.state.best_cost, np.inf
        improve_best(memetic.local, colony, memetic.guide, memetic.params)
    assert colony.state.best_cost == pytest.approx(length(costs, colony.best))
    return colony.best.tolist()


@pytest.mark.parametrize("depth", [1, 15])
@pytest.mark.parametrize("make", [scattered, one_way])
def test_with_full_lists_no_3_opt_move_is_left(make, depth):
    for seed in range(12):
        environment = CyclicTraffic(make(14, seed), m=0.7)
        start, costs = np.random.default_rng(seed).permutation(14), environment.costs(0)
        tour = descended(environment, start, neighbours=13, depth=depth)
        others = three_opt_neighbours(tour, environment.instance.symmetric)
        assert sorted(tour) == list(range(14))
        assert min(length(costs, other) for other in others) > length(costs, tour) - 1e-6


def test_chains_end_in_cheaper_tours_than_single_moves():
    environment = CyclicTraffic(scattered(150), m=0.5)
    starts, costs = (
        [np.random.default_rng(s).permutation(150) for s in range(6)],
        environment.costs(0),
    )
    single, chained = (
        np.mean([length(costs, descended(environment, start, depth=depth)) for start in starts])
        for depth in (1, 15)
    )
    assert chained < single


@pytest.mark.parametrize("first", range(9))
def test_a_double_bridge_keeps_the_direction_of_its_stretches(first):
    ring = new_ring(9, 4)
    ring.city[:] = np.roll(np.arange(9), first)
    ring.position[ring.city] = np.arange(9)
    reorder(ring, first, 2, 1, 3)
    assert np.roll(ring.city, -first).tolist() == [3, 4, 5, 2, 0, 1, 6, 7, 8]
    assert ring.position[ring.city].tolist() == list(range(9))


def test_penalties_equal_their_twin_and_order_the_lists():
    environment = CyclicTraffic(scattered(40), m=0.5)
    costs, guide = environment.costs(0), guide_of(environment.landscape(0), 5, 12)
    pool, penalty = nearest(costs, 12), np.zeros(40)
    for city in list(range(40)) * 20:
        _, second, third, *_ = sorted(costs[city, pool[city]] + penalty[pool[city]])
        penalty[city] += (-(second + third) / 2 - penalty[city]) / 2
    weights = np.take_along_axis(costs + penalty + penalty[:, None], pool, 1)
    np.testing.assert_allclose(guide.penalty, penalty, atol=1e-9)
    np.testing.assert_allclose(guide.weight, np.sort(weights)[:, :5], atol=1e-9)


@pytest.mark.parametrize("size", range(4, 9))
@pytest.mark.parametrize("make", [scattered, one_way])
def test_memetic_finds_the_optimum_of_tiny_instances(make, size):
    environment = CyclicTraffic(make(size), m=0.5)
    costs = environment.costs(0)
    optimum = min(length(costs, (0, *rest)) for rest in permutations(range(1, size)))
    run = solve(environment, Memetic(construct=False, kicks=5), f=20, iterations=20)
    assert run.trace[-1] == pytest.approx(optimum)
