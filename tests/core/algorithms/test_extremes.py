"""Every algorithm builds valid tours at the ends of its ranges, on any costs that we take."""

import numpy as np
import pytest

from antjam.core import InputError, Instance, solve
from antjam.core.algorithms import ACS, ALGORITHMS, Memetic
from antjam.core.environments import CyclicTraffic, Landscape, NodeChanges
from tests.core.equivalence import same_shares
from tests.core.optimum.test_optimum import held_karp, large_costs
from tests.core.samples import length, scattered, started

# Where a parameter's greatest value would only take long, or compile the loop for each count.
AFFORDABLE = {"ants": 70, "colonies": 2, "kicks": 3, "kicks_per_gain": 3, "kick_reach": 10**4}
AFFORDABLE |= {"most_inversions": 10**4, "bridges": 30, "mates": 30, "long_memory": 300}
AFFORDABLE |= {"short_memory": 70, "immigrants": 70, "tau_init": 1e15}


def ends(name, declared):
    bounds, words = declared.bounds, [*declared.choices]
    if declared.kinds == (bool,):
        return [False, True]
    if not bounds:
        return words
    least = bounds.get("at_least", 5e-324)
    return [*words, least, AFFORDABLE.get(name, bounds.get("at_most", 2**63 - 1))]


def extreme(kind, random):
    """Set about half of the parameters to an end."""
    values = {
        name: (options := ends(name, declared))[random.integers(len(options))]
        for name, declared in kind.declared().items()
        if random.random() < 0.5 and name not in ("local_search", "most_inversions", "colonies")
    }
    try:
        return kind(**values)
    except InputError:  # they do not fit together
        return extreme(kind, random)


def harsh(random):
    """Costs from 1 to 1e15 or from 1e-15 to 1, with zeros."""
    size, scale = random.choice([3, 4, 7, 23, 45]), random.choice([1, 1e-15])
    if random.random() < 0.3:
        points = 10 ** random.uniform(0, 14.8, (size, 2)) * scale
        points[0] = points[1]
        return NodeChanges(Instance.from_coordinates(points), m=0.3)
    costs = 10 ** random.uniform(0, 15, (size, size))
    if random.random() < 0.4:
        costs = np.where(costs > 1e7, 1e15, np.log(costs))
    costs[random.random(costs.shape) < random.choice([0, 0.05, 0.6])] = 0
    costs[0, 1] = costs[1, 0] = 1e15
    costs = np.maximum(costs, costs.T) if random.random() < 0.5 else costs
    return CyclicTraffic(Instance.from_costs(costs * scale), m=random.choice([0.01, 1]))


def assert_valid(environment, algorithm):
    """To measure diversity, `solve` checks each ant's tour in each iteration."""
    run = solve(environment, algorithm, f=4, periods=3, diversity=True)
    assert sorted(run.best_tour) == list(range(environment.instance.size))
    assert run.trace[-1] == pytest.approx(length(environment.costs(2), run.best_tour), 1e-9, 0)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
def test_tours_are_valid_at_the_ends_of_every_range(kind):
    random = np.random.default_rng(list(kind.name.encode()))
    for _ in range(40):
        assert_valid(harsh(random), extreme(kind, random))


@pytest.mark.parametrize("ratio", [2 ** (power / 15) for power in range(220, 252, 2)])
def test_an_ant_that_is_left_with_weights_near_zero_still_steps_by_equation_1(ratio):
    costs = np.full((5, 5), ratio)
    costs[0, 1] = costs[1, 0] = 1
    acs = started(ACS(ants=10_000, q0=0, beta=15, xi=0), CyclicTraffic(Instance.from_costs(costs)))
    acs.search(np.empty(1))
    tours = acs.population()
    assert (np.sort(tours) == np.arange(5)).all()
    assert same_shares(np.bincount(tours[tours[:, 0] < 2, 2])[2:], [1 / 3] * 3, margin=0.05)


def test_a_descent_ends_though_the_rounding_of_missing_roads_fakes_gains():
    costs = large_costs(24)
    memetic = started(Memetic(kicks=5), CyclicTraffic(Instance.from_costs(costs)))
    assert length(costs, memetic.search(np.empty(15))) == held_karp(costs)


@pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
def test_a_landscape_of_an_unfit_size_is_refused(kind):
    algorithm = started(kind(), CyclicTraffic(scattered(10)))
    for size in (9, 500):
        with pytest.raises(InputError, match=f"started on 10 cities, and change got {size}"):
            algorithm.change(CyclicTraffic(scattered(size)).landscape(0))
    with pytest.raises(InputError, match=r"too few cities \(2\)"):
        kind().start(Landscape.of_matrix(np.ones((2, 2))), 0)
