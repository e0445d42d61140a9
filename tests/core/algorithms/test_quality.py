import numpy as np
import pytest

from antjam.core import Instance, load_instance, solve
from antjam.core.algorithms import ALGORITHMS, MIACO, PACO, SACO, Memetic
from antjam.core.environments import CyclicTraffic, NodeChanges, RandomTraffic, WeightChanges
from tests.core.algorithms import naive
from tests.core.equivalence import same_mean
from tests.core.samples import one_way, scattered

EACH = pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name != "memetic"])
def test_a_dense_twin_has_the_same_mean_within_2_percent(name):
    environment = CyclicTraffic(scattered(32), m=0.6, levels=["low", "high"])
    states, algorithm = [environment.costs(0), environment.costs(1)], ALGORITHMS[name]()
    ours = [solve(environment, algorithm, f=6, iterations=48, seed=seed) for seed in range(150)]
    twins = [naive.offline_performance(name, states, 6, 48, seed) for seed in range(20)]
    assert same_mean([run.offline_performance for run in ours], twins, margin=0.02)


def static_best(instance, kind, iterations=1000):
    return solve(CyclicTraffic(instance), kind(), f=1, iterations=iterations).trace[-1]


@pytest.mark.parametrize("kind", [SACO, PACO, MIACO, Memetic])
@pytest.mark.parametrize(
    ("name", "optimum"), [("eil76", 538), ("kroA200", 29368), ("att532", 27686)]
)
def test_static_runs_are_near_the_proven_optimum_and_never_below(name, optimum, kind):
    margin = 1.005 if kind is Memetic else 1.15
    assert optimum <= static_best(load_instance(name), kind) <= margin * optimum


def planted(costs, seed=0):
    """Hide a tour of the cheapest edges, each costing 1, which is then the optimum."""
    tour = np.random.default_rng(seed).permutation(len(costs))
    is_symmetric = (costs == costs.T).all()
    costs[tour, np.roll(tour, -1)] = 1
    return np.minimum(costs, costs.T) if is_symmetric else costs


_GRID = np.indices((6, 6)).reshape(2, -1).T
_GROUPS = np.arange(18) // 3
HARD = {
    "duplicate cities": (Instance.from_coordinates(np.repeat(_GRID, 2, axis=0)), 36),
    "zero arcs": (Instance.from_costs((_GROUPS - _GROUPS[:, None]) % 6), 6),
    "asymmetric": (Instance.from_costs(planted(one_way(50).distances() / 10)), 50),
    "flat": (Instance.from_costs(planted(1 + scattered(50).distances() / 5000)), 50),
    "forbidden arcs": (Instance.from_costs(planted(np.full((30, 30), 1e15))), 30),
    "billions": (Instance.from_coordinates(_GRID * 3e9), 36 * 3e9),
    "three cities": (Instance.from_coordinates([[0, 0], [3, 0], [0, 4]]), 12),
}


@EACH
@pytest.mark.parametrize("case", HARD)
def test_hard_instances_end_within_a_quarter_of_the_optimum(case, kind):
    instance, optimum = HARD[case]
    assert optimum * (1 - 1e-12) <= static_best(instance, kind) <= 1.25 * optimum


@EACH
@pytest.mark.parametrize("unit", [2.0**-40, 2.0**30])
def test_the_unit_of_distance_plays_no_part(kind, unit):
    costs = scattered(40).distances()
    plain, scaled = (
        solve(CyclicTraffic(Instance.from_costs(matrix), m=0.5), kind(), f=10, iterations=60)
        for matrix in (costs, costs * unit)
    )
    assert (scaled.trace == plain.trace * unit).all()


@pytest.mark.parametrize(
    "environment",
    [
        CyclicTraffic(one_way(60), m=0.5),
        *(kind(scattered(60), m=0.5) for kind in (RandomTraffic, WeightChanges, NodeChanges)),
    ],
    ids=lambda environment: environment.name,
)
def test_memetic_beats_the_paper_s_three(environment):
    ours, *theirs = (
        solve(environment, kind(), f=20, iterations=200).offline_performance
        for kind in (Memetic, SACO, PACO, MIACO)
    )
    assert ours < 0.97 * min(theirs)
