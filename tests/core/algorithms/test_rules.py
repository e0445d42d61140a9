"""Each algorithm's rules, iteration by iteration: what its ants built must give its trails."""

import numpy as np
import pytest

from antjam.core.algorithms import EIACO, HIACO, MIACO, PACO, RIACO, SACO, Memetic
from antjam.core.colony.parts.nearest import nearest_neighbour_cost
from antjam.core.environments import CyclicTraffic, NodeChanges, RandomTraffic
from tests.core.samples import dense, edges, length, off_diagonal, one_way, scattered, started, step

SIZE = 30
INSTANCES = pytest.mark.parametrize(
    "instance", [scattered(SIZE), one_way(SIZE)], ids=["both ways", "one way"]
)


def iterations(algorithm, environment, f, count):
    """Yield each iteration's number, ants and costs in order of cost, and the best so far."""
    started(algorithm, environment)
    for number in range(1, count + 1):
        period, within = divmod(number - 1, f)
        if within == 0:
            costs, best = environment.costs(period), (np.inf, None)
            if period:
                algorithm.change(environment.landscape(period))
        reported = step(algorithm)
        tours = algorithm.population().copy()
        lengths = np.array([length(costs, tour) for tour in tours])
        order = lengths.argsort(kind="stable")
        if lengths.min() < best[0] - 1e-7:
            best = lengths.min(), tours[order[0]]
        assert reported == pytest.approx(best[0], rel=1e-12)
        yield number, tours[order], lengths[order], best


def shared(one, other, symmetric=True):
    return (edges(one, False) * edges(other, symmetric)).sum()


@INSTANCES
def test_saco_evaporates_deposits_clamps_and_restarts(instance):
    environment, saco = CyclicTraffic(instance, m=0.5), SACO(restart_after=12, candidates=8)
    unit = nearest_neighbour_cost(environment.landscape(0), 8)
    expected, p = np.full((SIZE, SIZE), 1 / (0.2 * unit)), 0.05 ** (1 / SIZE)
    stale, last, restarts = 0, None, 0
    for number, tours, lengths, best in iterations(saco, environment, 45, 135):
        cost, tour = best if number % 25 == 0 else (lengths[0], tours[0])
        highest = 1 / (0.2 * best[0])
        expected = 0.8 * expected + edges(tour, instance.symmetric) / cost
        expected = expected.clip(highest * (1 - p) / (p * 4.5), highest)
        stale, last = stale + 1 if best is last else 0, best
        if stale == 12:
            expected[:], stale, restarts = highest, 0, restarts + 1
        np.testing.assert_allclose(dense(saco.trails) / unit, off_diagonal(expected), rtol=1e-4)
    assert restarts >= 2


def test_saco_restarts_when_all_ants_build_one_tour():
    saco, outcomes = SACO(ants=2, restart_after=0), set()
    for _, tours, _, _ in iterations(saco, CyclicTraffic(scattered(8)), 100, 100):
        is_flat = len(np.unique(dense(saco.trails))) == 2
        assert is_flat == (shared(*tours) == 8)
        outcomes.add(is_flat)
    assert outcomes == {True, False}


@INSTANCES
def test_the_last_three_best_ants_lay_the_trails_of_paco(instance):
    paco, recent, initial = PACO(), [], 1 / (SIZE - 1)
    for _, tours, _, _ in iterations(paco, CyclicTraffic(instance, m=0.5), 4, 30):
        recent = [*recent[-2:], edges(tours[0], instance.symmetric)]
        expected = initial + (1 - initial) / 3 * sum(recent)
        np.testing.assert_allclose(dense(paco.trails), off_diagonal(expected), rtol=1e-5)


@INSTANCES
@pytest.mark.parametrize("kind", [MIACO, RIACO, EIACO, HIACO])
def test_six_best_ants_and_four_immigrants_lay_the_trails(kind, instance):
    algorithm, initial = kind(), 1 / SIZE**2
    for _, tours, _, _ in iterations(algorithm, CyclicTraffic(instance, m=0.5), 4, 12):
        memory = [*tours[:6], *algorithm.short.tours[6:]]
        counts = sum(edges(tour, instance.symmetric) for tour in memory)
        expected = initial + (1 - initial) / 10 * counts
        np.testing.assert_allclose(dense(algorithm.trails), off_diagonal(expected), rtol=1e-5)


def varied(algorithm, base):
    """Count the immigrants that are at most one inversion away from a base."""
    return sum(shared(tour, base) >= SIZE - 2 for tour in algorithm.short.tours[6:])


def test_miaco_stores_each_period_s_best_and_varies_the_cheapest():
    environment, miaco = RandomTraffic(scattered(SIZE), m=0.75), MIACO(most_inversions=1)
    memory = []
    for number, _, _, (_, best) in iterations(miaco, environment, 3, 45):
        costs = environment.costs((number - 1) // 3)
        base = min(memory, key=lambda tour: length(costs, tour), default=best)
        assert varied(miaco, base) == 4
        if number % 3 == 0 and len(memory) < 4:
            memory.append(best)
        elif number % 3 == 0:
            memory[np.argmax([shared(tour, best) for tour in memory])] = best


@pytest.mark.parametrize(
    ("algorithm", "count"),
    [(EIACO(most_inversions=1), 4), (HIACO(most_inversions=1), 2), (RIACO(), 0)],
)
def test_elite_immigrants_vary_the_best_so_far_and_after_a_change_the_last(algorithm, count):
    last = None
    for number, _, _, (_, best) in iterations(
        algorithm, RandomTraffic(scattered(SIZE), m=0.75), 3, 15
    ):
        assert varied(algorithm, last if number % 3 == 1 and number > 1 else best) == count
        last = best


@pytest.mark.parametrize(
    "algorithm",
    [SACO(count_last_best=True), MIACO(count_stored=True), Memetic(long_memory=1)],
    ids=lambda algorithm: algorithm.label,
)
def test_a_counted_old_tour_bounds_the_first_cost_of_a_period(algorithm):
    environment = RandomTraffic(scattered(60), m=0.01)
    started(algorithm, environment)
    tour = algorithm.search(np.empty(100)).copy()
    algorithm.change(environment.landscape(1))
    assert algorithm.colony.state.best_cost == pytest.approx(length(environment.costs(1), tour))


def test_new_cities_have_no_trails_of_their_own_in_saco():
    environment, saco = NodeChanges(scattered(SIZE), m=0.2), SACO()
    started(saco, environment).search(np.empty(20))
    expected, landscape = dense(saco.trails), environment.landscape(1)
    expected[landscape.replaced] = expected[:, landscape.replaced] = expected[expected > 0].min()
    saco.change(landscape)
    assert (dense(saco.trails) == off_diagonal(expected)).all()


@pytest.mark.parametrize("kind", [PACO, MIACO, Memetic])
def test_stored_tours_are_repaired_and_costed_when_cities_are_replaced(kind):
    environment, algorithm = NodeChanges(scattered(SIZE), m=0.5), kind()
    started(algorithm, environment).search(np.empty(20))
    old = algorithm.colony.best.copy()
    algorithm.change(environment.landscape(1))
    stored, costs = algorithm.long.tours[0], environment.costs(1)
    assert algorithm.long.costs[0] == pytest.approx(length(costs, stored))
    assert length(costs, stored) < 0.7 * length(costs, old)
