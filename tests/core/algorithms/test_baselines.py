"""The field's baselines and the options of all ant algorithms, rule by rule."""

import numpy as np
import pytest

from antjam.core import colony as parts
from antjam.core import solve
from antjam.core.algorithms import ACS, ALGORITHMS, EIACO, SACO, AntSystem, MultiColony
from antjam.core.environments import CyclicTraffic, RandomTraffic
from tests.core.algorithms.test_rules import INSTANCES, SIZE, iterations
from tests.core.equivalence import same_shares
from tests.core.samples import dense, edges, length, off_diagonal, one_way, scattered, started, step
from tests.core.search.test_local_search import three_opt_neighbours


@INSTANCES
def test_every_ant_of_ant_system_deposits(instance):
    environment, algorithm = CyclicTraffic(instance, m=0.5), AntSystem(candidates=8)
    unit = parts.nearest_neighbour_cost(environment.landscape(0))
    expected = np.full((SIZE, SIZE), 2 / unit)
    for _, tours, lengths, _ in iterations(algorithm, environment, 5, 70):
        deposits = (
            edges(t, instance.symmetric) / own for t, own in zip(tours, lengths, strict=True)
        )
        expected = (0.5 * expected + sum(deposits)).clip(1e-15 / unit)
        np.testing.assert_allclose(
            dense(algorithm.trails) / unit, off_diagonal(expected), rtol=1e-4
        )


@INSTANCES
@pytest.mark.parametrize("ants", [10, 40])
def test_each_greedy_step_of_acs_sees_the_wear_of_those_before(instance, ants):
    environment, acs = CyclicTraffic(instance, m=0.5), ACS(ants=ants, q0=1, candidates=SIZE)
    unit = parts.nearest_neighbour_cost(environment.landscape(0))
    tau0 = 1 / (SIZE * unit)
    expected = np.full((SIZE, SIZE), tau0)
    for number, _, _, (cost, best) in iterations(acs, environment, 4, 12):
        heuristic = (environment.costs((number - 1) // 4) + np.eye(SIZE)) ** -2.0
        for at in range(SIZE):
            for tour in acs.population():
                i, j, left = tour[at], tour[(at + 1) % SIZE], tour[at + 1 :]
                weights = expected[i] * heuristic[i]
                assert weights[j] >= weights[left].max(initial=0) * (1 - 1e-4)
                expected[i, j] = 0.9 * expected[i, j] + 0.1 * tau0
                expected[j, i] = expected[i, j] if instance.symmetric else expected[j, i]
        expected += edges(best, instance.symmetric) * 0.1 * (1 / cost - expected)
        np.testing.assert_allclose(dense(acs.trails) / unit, off_diagonal(expected), rtol=1e-4)


@pytest.mark.parametrize("alpha", [1, 2])
def test_a_single_step_follows_equation_1(alpha):
    environment = CyclicTraffic(scattered(SIZE))
    acs = started(ACS(ants=1, q0=0, alpha=alpha, beta=1, candidates=SIZE), environment)
    parts.blend(acs.trails, 0, 7, 1.0, 0.2)
    counts, size = np.zeros(SIZE), 4000
    for _ in range(size):
        acs.colony.band.visited[0, :SIZE], acs.colony.tours[0, 0] = [255] + [0] * (SIZE - 1), 0
        counts[parts.move_ant(acs.colony, acs.trails, acs.costs, 0, 1)] += 1
    weights = dense(acs.trails)[0, 1:] ** alpha / environment.costs(0)[0, 1:]
    assert same_shares(counts[1:], weights / weights.sum(), margin=0.03)


@pytest.mark.parametrize("share", ["always", "improved"])
def test_the_best_of_both_colonies_deposits_in_each(share):
    environment, algorithm = CyclicTraffic(scattered(SIZE)), MultiColony(ants=5, share=share)
    unit, p = parts.nearest_neighbour_cost(environment.landscape(0)), 0.05 ** (1 / SIZE)
    expected, last = np.full((2, SIZE, SIZE), 5 / unit), None
    for _, _, _, best in iterations(algorithm, environment, 20, 20):
        for trails, member in zip(expected, algorithm.members, strict=True):
            ant, highest = member.colony.costs.argmin(), 5 / member.colony.state.best_cost
            trails[:] = (
                0.8 * trails + edges(member.colony.tours[ant], True) / member.colony.costs[ant]
            )
            trails += edges(best[1], True) / best[0] * (share == "always" or best is not last)
            trails[:] = trails.clip(highest * (1 - p) / (p * 10.5), highest)
            np.testing.assert_allclose(dense(member.trails) / unit, off_diagonal(trails), rtol=1e-4)
        last = best
    assert algorithm.evaluations_used == 200


@pytest.mark.parametrize("moves", ["2opt", "3opt"])
@pytest.mark.parametrize("make", [scattered, one_way])
def test_local_search_leaves_no_improving_move(make, moves):
    for seed in range(10):
        environment = CyclicTraffic(make(3 + seed, seed), m=0.7)
        costs, tour = (
            environment.costs(0),
            np.random.default_rng(seed).permutation(3 + seed).tolist(),
        )
        cost, used = parts.improve(parts.new_local_search(environment.landscape(0), moves), tour)
        assert cost == pytest.approx(length(costs, tour))
        assert used > 1
        others = list(three_opt_neighbours(tour, make is scattered)) * (moves == "3opt")
        if make is scattered:
            ends = range(len(tour) + 1)
            others += [tour[:i] + tour[i:j][::-1] + tour[j:] for j in ends for i in range(j)]
        assert min((length(costs, other) for other in others), default=cost) > cost - 1e-6


def test_2_opt_pays_for_turning_one_way_edges_round():
    environment = CyclicTraffic(one_way(60), m=0.5)
    costs, search = environment.costs(0), parts.new_local_search(environment.landscape(0))
    tour = np.arange(60)
    assert parts.improve(search, tour)[0] < 0.8 * length(costs, np.arange(60))


@pytest.mark.parametrize("kind", [SACO, ACS])
def test_only_an_ant_that_beats_the_best_is_improved(kind):
    algorithm = started(kind(local_search="2opt"), CyclicTraffic(scattered(SIZE), m=0.5))
    best, searches = np.inf, 0
    for _ in range(30):
        before = algorithm.evaluations_used
        cost, is_searched = (
            step(algorithm),
            algorithm.evaluations_used - before > algorithm.ants + 1,
        )
        assert is_searched == (cost < best)
        assert cost <= algorithm.colony.costs.min() * (1 + 1e-9)
        best, searches = cost, searches + is_searched
    assert 1 <= searches < 10


def test_a_swap_immigrant_is_the_lagging_elite_after_swaps():
    algorithm, last, moved = EIACO(mutation="swap", swap_chance=0.02, elite_lags=True), None, []
    for _ in iterations(algorithm, RandomTraffic(scattered(SIZE), m=0.75), 3, 150):
        base = algorithm.colony.best if last is None else last
        moved += [(tour != base).sum() for tour in algorithm.short.tours[6:]]
        last = algorithm.colony.best.copy()
    assert np.mean(moved) == pytest.approx(2 * 0.02 * (SIZE - 1), rel=0.15)


@pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
def test_after_a_restart_nothing_depends_on_earlier_periods(kind):
    def last_period(first, restart):
        environment = CyclicTraffic(scattered(60), m=0.5, levels=[first, "high"])
        return solve(environment, kind(restart=restart), f=4, periods=2).trace[4:].tolist()

    assert last_period("low", True) == last_period("uniform", True)
    if kind.name != "memetic":  # it finds the optimum at once
        assert last_period("low", False) != last_period("uniform", False)


def test_a_restart_keeps_the_count_of_evaluations():
    environment = CyclicTraffic(scattered(SIZE), m=0.5)
    run = solve(environment, SACO(restart=True), f=60, f_unit="evaluations", periods=2)
    assert run.ends.tolist() == [25, 50, 60, 100, 120]


def test_a_plug_in_keeps_its_own_use_of_a_later_parameters_name():
    class Declared(SACO):
        local_search: str = "or-opt"
        restart: bool = True

    class Methods(EIACO):
        def restart(self):
            return "mine"

        def start(self, landscape, seed):
            self.local_search = self.mutation = object()
            super().start(landscape, seed)

    class Default(SACO):
        local_search = "2opt"

    def trace(algorithm):
        return solve(
            CyclicTraffic(scattered(SIZE), m=0.5), algorithm, f=3, periods=3
        ).trace.tolist()

    assert Methods().restart() == "mine"
    assert (trace(Declared()), trace(Methods())) == (trace(SACO()), trace(EIACO()))
    assert trace(Default()) == trace(SACO(local_search="2opt"))
