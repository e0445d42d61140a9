"""The local search beside twins that try every move on a list."""

from itertools import combinations, permutations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from antjam.core import Instance, load_instance, solve
from antjam.core.algorithms import Memetic
from antjam.core.colony import kernel
from antjam.core.environments import DBGP, CyclicTraffic
from antjam.core.search import splice as splices
from antjam.core.search.guide import guide_of
from antjam.core.search.penalties import assign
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
    memetic = Memetic(kicks=0, kicks_per_gain=0, construct=False, mates=0, **parameters)
    colony, costs, before = started(memetic, environment).colony, environment.costs(0), np.inf
    colony.best[:], colony.state.best_cost = tour, length(costs, tour)
    while colony.state.best_cost < before:
        before, memetic._improver.state.cost = colony.state.best_cost, np.inf
        memetic.search(np.empty(2))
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


@kernel
def _walk_round(splice, size):
    places, cities = np.empty((2, size), np.int64), np.empty((2, size), np.int64)
    for place in range(size):
        city = cities[0, place] = splices.city_at(splice, place)
        places[0, place], cities[1, place] = (
            splices.locate(splice, city)[0],
            splices.beside(splice, city, -1),
        )
    return places[0], cities[0], cities[1]


@kernel
def _mark(splice, row):
    splices.mark(splice, row)


@pytest.mark.parametrize("size", [5, 300])
def test_the_splice_follows_a_list_through_moves_and_back(size):
    random, splice = np.random.default_rng(size), splices.new_splice(size, 4)
    tour = marked = random.permutation(size).tolist()
    splices.set_tour(splice, np.array(tour, np.uint32))
    _mark(splice, splices.KICK)
    for _ in range(400):
        a, b, c, d = sorted(random.choice(size, 4, replace=False).tolist())
        if (choice := random.random()) < 0.45:
            splices.reorder(splice, a, b, c, d)
            tour = tour[:a] + tour[c:d] + tour[b:c] + tour[a:b] + tour[d:]
        elif choice < 0.94:
            splices.flip(splice, tour[a - 1], tour[a], tour[c - 1], tour[c])
            tour = tour[:a] + tour[a:c][::-1] + tour[c:]
        elif choice < 0.97:
            _mark(splice, splices.KICK)
            marked = tour
        else:
            splices.go_back(splice, splices.KICK)
            tour = marked
        splices.tidy(splice, splices.MOST_STRETCHES)
        places, cities, previous = (found.tolist() for found in _walk_round(splice, size))
        assert (places, cities, previous) == (list(range(size)), tour, tour[-1:] + tour[:-1])


def test_penalties_equal_their_twin_and_the_lists_have_the_least_alpha():
    environment = CyclicTraffic(scattered(40), m=0.5)
    costs, guide = environment.costs(0), guide_of(environment.landscape(0), 4, 12)
    pool, penalty = nearest(costs, 12), np.zeros(40)
    for city in list(range(40)) * 20:
        _, second, third, *_ = sorted(costs[city, pool[city]] + penalty[pool[city]])
        penalty[city] += (-(second + third) / 2 - penalty[city]) / 2
    np.testing.assert_allclose(guide.leaving, penalty / 2, atol=1e-9)

    heaviest = weights = costs + guide.leaving + guide.leaving[:, None]
    for via in range(40):  # the least heaviest edge on any path, which is the tree's
        heaviest = np.minimum(heaviest, np.maximum(heaviest[:, [via]], heaviest[via]))
    assert (np.sort(guide.city) == np.sort(nearest(1.02 * weights - heaviest, 4))).all()
    np.testing.assert_allclose(guide.weight, np.sort(np.take_along_axis(weights, guide.city, 1)))


def test_neighbours_lead_out_of_a_cluster_also_on_a_matrix():
    points = np.random.default_rng(0).random((90, 2)) + np.repeat(
        [[0, 0], [50, 9], [20, 60]], 30, 0
    )
    instance = Instance.from_coordinates(points)
    for given in (instance, Instance.from_costs(instance.distances())):
        city = guide_of(CyclicTraffic(given).landscape(0), 7, 20).city
        links = {(i // 30, j // 30) for i in range(90) for j in city[i]}
        assert len(links) >= 8  # of 9: a quadrant with two clusters leads to the nearer alone
        assert all({(a, b), (b, a)} & links for a, b in ((0, 1), (0, 2), (1, 2)))


@pytest.mark.parametrize("seed", range(5))
def test_one_way_penalties_are_the_duals_of_the_best_assignment(seed):
    instance = Instance.from_costs(one_way(30, seed).distances() // (1 + 8 * seed))
    leaving, reaching = np.zeros((2, 30))
    owner = assign(CyclicTraffic(instance).landscape(0).costs, leaving, reaching)
    costs = instance.distances() + 1e9 * np.eye(30)
    least = costs[linear_sum_assignment(costs)].sum()
    assert [costs[owner, range(30)].sum(), -(leaving + reaching).sum()] == pytest.approx(
        [least] * 2
    )
    assert (costs + leaving[:, None] + reaching).min() > -1e-9


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize(("size", "mates"), [(4, 2), (5, 3), (9, 7), (150, 20)])
def test_breeding_keeps_tours_whole_and_their_costs_true(size, mates, symmetric):
    environment = CyclicTraffic(scattered(size), m=0.5, both_directions=symmetric)
    memetic, costs = started(Memetic(mates=mates, kicks=5), environment), environment.costs(0)
    memetic._is_metered, (links, prices, *_, state) = True, memetic._improver.mates
    checked = 0
    while checked < 150:
        memetic.search(np.empty(1))
        if memetic._improver.state.bred >= max(state.count, 1):
            for own, price in zip(links[: state.count], prices, strict=False):
                tour, end = [], 1
                for _ in range(size):
                    tour.append(end >> 1)
                    end = int(own[end]) ^ 1
                assert sorted(tour) == list(range(size))
                assert (own[own] == np.arange(2 * size)).all()
                assert costs[tour, np.roll(tour, -1)].sum() == pytest.approx(price)
            checked += 1


def test_breeding_finds_the_optimum_that_kicks_miss():
    cities = CyclicTraffic(load_instance("u1060"))
    bred, kicked = (
        solve(cities, Memetic(mates=mates), f=1500, periods=1).trace[-1] for mates in (100, 0)
    )
    assert bred == 224094 < kicked


def test_stored_tours_cost_next_to_nothing_where_no_state_comes_back():
    memetic = started(Memetic(), moving := DBGP(load_instance("kroA100"), m=0.5))
    for period in range(1, 25):
        memetic.search(np.empty(1))
        before = memetic.evaluations_used
        memetic.change(moving.landscape(period))
    assert memetic.long.state.count == 24
    assert 0 < memetic.evaluations_used - before < 2


def test_breeding_beats_kicks_alone_on_one_way_costs():
    environment = CyclicTraffic(scattered(120), m=0.5, both_directions=False)
    bred, kicked = (
        sum(
            solve(environment, Memetic(mates=mates), f=20, periods=4, seed=s).best_before_change
            for s in range(2)
        )
        for mates in (100, 0)
    )
    assert bred < kicked


@pytest.mark.parametrize("size", range(4, 9))
@pytest.mark.parametrize("make", [scattered, one_way])
def test_memetic_finds_the_optimum_of_tiny_instances(make, size):
    environment = CyclicTraffic(make(size), m=0.5)
    costs = environment.costs(0)
    optimum = min(length(costs, (0, *rest)) for rest in permutations(range(1, size)))
    run = solve(environment, Memetic(construct=False, kicks=5), f=20, iterations=20)
    assert run.trace[-1] == pytest.approx(optimum)
