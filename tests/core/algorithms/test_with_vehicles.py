"""Whole runs with vehicles. `solve` itself checks each period's best for coverage and capacity."""

from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest

from antjam.core import InputError, Instance, Planner, ProtocolError, solve
from antjam.core.algorithms import ALGORITHMS, MIACO, PACO, Algorithm, Memetic
from antjam.core.colony import improve, new_local_search, new_memory, replace_oldest
from antjam.core.environments import (
    DBGP,
    CyclicTraffic,
    Environment,
    Landscape,
    NodeChanges,
    RandomTraffic,
    WeightChanges,
)
from antjam.core.optimum import bracket
from antjam.core.problems import problem_of
from tests.core.samples import customers, length, routes, trimmed

ENVIRONMENTS = [CyclicTraffic, RandomTraffic, WeightChanges, NodeChanges, DBGP]


def assert_true(environment, run, period):
    landscape, walk = environment.landscape(period), run.best_tour
    assert (walk[0], sorted(walk[walk > 0])) == (0, list(range(1, landscape.size)))
    assert all(routes(walk))
    assert run.loads.tolist() == [landscape.demands[route].sum() for route in routes(walk)]
    assert run.loads.max() <= landscape.capacity
    assert run.trace[-1] == pytest.approx(length(environment.costs(period), walk))


def optimum(instance):
    costs = instance.distances()

    @cache
    def best(left):
        if not left:
            return 0.0
        groups = ((left[0], *more) for k in range(len(left)) for more in combinations(left[1:], k))
        return min(
            alone(group) + best(tuple(city for city in left if city not in group))
            for group in groups
            if instance.demands[list(group)].sum() <= instance.capacity
        )

    @cache
    def alone(group):
        return min(length(costs, [0, *order]) for order in permutations(group))

    return best(tuple(range(1, instance.size)))


@pytest.mark.parametrize(
    "name",
    [
        n if n in ("miaco", "memetic") else pytest.param(n, marks=pytest.mark.slow)
        for n in ALGORITHMS
    ],
)
def test_each_algorithm_runs_in_each_environment_and_budget(name):
    kind = ALGORITHMS[name]
    for environment in (one(customers(30), m=0.5) for one in ENVIRONMENTS):
        for parameters in (
            {},
            {"restart": True},
            {"detectors": 0},
            {"detectors": 2},
            {"count_last_best": True},
        ):
            assert_true(environment, solve(environment, kind(**parameters), f=3, periods=6), 5)
        for unit, f in (("evaluations", 7), ("evaluations", 90), ("milliseconds", 1)):
            run = solve(environment, kind(), f=f, f_unit=unit, periods=6, record=["diversity"])
            assert_true(environment, run, 5)
            assert 0 <= run.series["diversity"].min() <= run.series["diversity"].max() <= 1
    for size, per_route in ((3, 1), (3, 9), (4, 2), (21, 1)):
        for environment in (one(customers(size, per_route), m=1) for one in ENVIRONMENTS):
            assert_true(environment, solve(environment, kind(), f=3, periods=4), 3)


@pytest.mark.parametrize("one_way", [False, True])
def test_memetic_finds_the_optimum_of_small_cases_and_the_bound_lies_below(one_way):
    for seed in range(12):
        instance = customers(9, per_route=1 + seed % 3, one_way=one_way, seed=seed)
        best, found = optimum(instance), bracket(Landscape.of_instance(instance), 5)
        assert found.upper == pytest.approx(best) == instance.tour_length(found.tour)
        assert 0.3 * best < found.lower <= best * (1 + 1e-12)


def test_memetic_ends_far_below_the_ants():
    static = CyclicTraffic(customers(200, per_route=10))
    ours, ants = (solve(static, kind(), f=200, periods=1).trace[-1] for kind in (Memetic, MIACO))
    assert ours < 0.93 * ants


@pytest.mark.slow
@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("moves", ["2opt", "3opt"])
def test_local_search_leaves_no_better_neighbour(moves, one_way):
    def others(walk):
        for i, j in combinations(range(1, len(walk) + 1), 2):
            if walk[i - 1] and walk[j - 1]:
                yield walk[:i] + walk[i:j][::-1] + walk[j:]
        own = routes(walk)
        for a, b in permutations(range(len(own)), 2):
            rest = [city for k, route in enumerate(own) if k not in (a, b) for city in (0, *route)]
            for i in range(1, len(own[a]) + 1):
                for j in range(len(own[b])):
                    yield [0, *own[a][:i], *own[b][j:], 0, *own[b][:j], *own[a][i:], *rest]
                    if moves == "3opt":
                        one = [*own[a][:i], own[b][j], *own[a][i:]]
                        yield [0, *one, 0, *own[b][:j], *own[b][j + 1 :], *rest]

    for seed in range(8):
        instance = customers(14, per_route=4, one_way=one_way, seed=seed)
        row, costs = problem_of(instance).row_of(np.arange(14)), instance.distances()
        cost, evaluations = improve(new_local_search(Landscape.of_instance(instance), moves), row)
        assert cost == pytest.approx(instance.tour_length(row))
        assert evaluations > 1
        fitting = [
            w for w in others(list(trimmed(row))) if not instance.fleet.fault_of(np.array(w))
        ]
        assert min(length(costs, walk) for walk in fitting) > cost - 1e-6
    traffic = DBGP(customers(60, one_way=one_way), m=0.25)
    plain, helped = (solve(traffic, MIACO(local_search=m), f=5, periods=4) for m in ("none", moves))
    assert helped.offline_performance < plain.offline_performance


class Singles(Algorithm):
    walk: tuple[int, ...] = (0, 1, 0, 2, 0, 0, 3, 0)

    def start(self, landscape, seed):
        self.change(landscape)

    def change(self, landscape):
        self.landscape = landscape

    def search(self, trace):
        trace[:] = self.landscape.tour_cost(self.walk)
        return self.walk


class Knowing(Singles):
    problems = ("vehicles",)


def test_an_algorithm_must_say_that_it_knows_vehicles_and_is_checked_all_the_same():
    traffic = CyclicTraffic(customers(4, per_route=1), m=0.5)
    with pytest.raises(InputError, match="singles knows only plain tours"):
        solve(traffic, Singles(), f=2)
    with pytest.raises(InputError, match="knowing knows only vehicles"):
        Planner(Instance.from_costs(traffic.costs(0)), Knowing())
    assert solve(traffic, Knowing(), f=2).best_tour.tolist() == [0, 1, 0, 2, 0, 3]
    with pytest.raises(ProtocolError, match="route 1 carries"):
        solve(traffic, Knowing(walk=(0, 1, 2, 3)), f=2)


def test_an_environment_that_knows_only_costs_keeps_the_vehicles():
    class Doubling(Environment):
        uses_m = False

        def landscape(self, period):
            return Landscape.of_matrix(self.instance.distances() * (1 + period))

    instance = customers(12)
    run = solve(Doubling(instance), MIACO(), f=2, periods=2)
    assert run.trace[-1] == pytest.approx(2 * instance.tour_length(run.best_tour))


def test_a_plugins_own_memory_is_made_to_fit():
    class Keeping(MIACO):
        def start(self, landscape, seed):
            super().start(landscape, seed)
            self.own = new_memory(2, landscape.size)

        def change(self, landscape):
            replace_oldest(self.own, self.colony.best, 0.0)
            super().change(landscape)

    traffic = CyclicTraffic(customers(20), m=0.5)
    ours, theirs = (solve(traffic, kind(), f=2, periods=3).trace for kind in (MIACO, Keeping))
    assert ours.tolist() == theirs.tolist()


@pytest.mark.filterwarnings("ignore:the depot is now")
@pytest.mark.parametrize("kind", [Memetic, pytest.param(PACO, marks=pytest.mark.slow)])
def test_the_planner_follows_stops_demands_and_a_depot_that_change(kind):
    random, points = np.random.default_rng(0), np.random.default_rng(1).random((30, 2))

    def some(size):
        stops = random.choice(30, size, replace=False)
        demands = np.append(0, random.integers(0, 10, size - 1))
        about = {"names": stops, "demands": demands, "capacity": int(random.integers(9, 40))}
        return Instance.from_coordinates(points[stops], **about)

    planner = Planner(instance := some(20), kind())
    for size in (20, 20, 25, 3, 12, 12, 12):
        for best in (planner.best, planner.improve(iterations=3)):
            assert best.cost == pytest.approx(instance.tour_length(best.tour))
            assert best.loads == tuple(instance.demands[r].sum() for r in routes(best.tour))
            depot = instance.names[0]
            assert best.by_vehicle == [
                (depot, *(instance.names[c] for c in r), depot) for r in routes(best.tour)
            ]
        planner.update(instance := some(size))
    with pytest.raises(InputError, match="is for vehicles, and cannot go on with plain tours"):
        planner.update(Instance.from_coordinates(points))


def test_the_planner_warns_if_its_depot_becomes_a_customer():
    def stops(names):
        return Instance.from_costs(1 - np.eye(3), names=names, demands=[0, 0, 1], capacity=1)

    with pytest.warns(UserWarning, match="the depot is now the first stop, b, and a is a customer"):
        Planner(stops(["a", "b", "c"])).update(stops(["b", "a", "c"]))
