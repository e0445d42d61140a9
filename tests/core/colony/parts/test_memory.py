"""Memories, immigrants and the greedy tour, each beside a plain twin on lists."""

import numpy as np
import pytest

from antjam.core.algorithms import MIACO, PACO
from antjam.core.colony import inver_over, new_memory, replace_closest, uniform
from antjam.core.colony.parts.memory import fill_at_random
from antjam.core.colony.parts.nearest import nearest_neighbour_cost
from antjam.core.draws import new_random
from antjam.core.environments import CyclicTraffic
from tests.core.algorithms import naive
from tests.core.equivalence import same_shares
from tests.core.samples import edges, one_way, scattered, started, step, tours


def test_the_long_memory_fills_its_free_slots_and_then_replaces_the_closest_tour():
    memory = new_memory(3, 6)
    first = tours([0, 2, 4, 1, 5, 3], [0, 1, 2, 3, 5, 4], [0, 2, 4, 1, 5, 3])
    for cost, tour in enumerate(first):
        replace_closest(memory, tour, float(cost), True)
    assert memory.tours.tolist() == first.tolist()
    replace_closest(memory, np.arange(6, dtype=np.uint32), 9.0, True)
    assert memory.tours.tolist() == [first[0].tolist(), list(range(6)), first[2].tolist()]
    assert memory.costs.tolist() == [0, 9, 2]


def test_random_tours_are_uniform():
    memory = new_memory(96_000, 4)
    fill_at_random(memory, started(PACO(), CyclicTraffic(scattered(memory.tours.shape[1]))).colony)
    orders, counts = np.unique(memory.tours, axis=0, return_counts=True)
    assert len(orders) == 24
    assert same_shares(counts, [1 / 24] * 24, margin=0.004)


@pytest.mark.parametrize(("chance", "most"), [(0.02, 37), (0.5, 37), (0.0, 2)])
@pytest.mark.filterwarnings("ignore:overflow")  # the generator wraps round, here in plain Python
def test_inver_over_equals_its_twin(chance, most):
    algorithm = started(MIACO(), CyclicTraffic(scattered(37), m=0.5))
    step(algorithm)
    colony, twins = algorithm.colony, new_random(0)
    for seed in range(40):
        tour = np.random.default_rng(seed).permutation(37).astype(np.uint32)
        twins.position = colony.random.position
        ants = colony.tours.tolist()
        expected = naive.inver_over(tour.tolist(), ants, lambda: uniform(twins), chance, most)
        inver_over(tour, colony, chance, most)
        assert (edges(tour, False) == edges(expected, False)).all()


@pytest.mark.parametrize("instance", [scattered(150), one_way(40)])
def test_the_nearest_neighbour_tour_equals_its_twin(instance):
    environment = CyclicTraffic(instance, m=0.5)
    found = nearest_neighbour_cost(environment.landscape(0), 3)
    assert found == pytest.approx(naive.greedy_cost(environment.costs(0)), rel=1e-12)
