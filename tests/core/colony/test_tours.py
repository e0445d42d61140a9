"""Memories, immigrants and repair, each beside a plain twin on lists."""

import numpy as np
import pytest
from scipy.stats import chisquare

from antjam.core import load_instance
from antjam.core.algorithms import MIACO
from antjam.core.colony import inver_over, new_memory, replace_closest, uniform
from antjam.core.colony.parts.memory import fill_at_random
from antjam.core.colony.parts.nearest import nearest_neighbour_cost
from antjam.core.colony.parts.repair import repair
from antjam.core.colony.parts.tours import common_edges
from antjam.core.colony.random import new_random
from antjam.core.environments import CyclicTraffic, NodeChanges
from tests.core.algorithms import naive
from tests.core.samples import edges, one_way, scattered, started, step


def tours(*rows):
    return np.array(rows, np.uint32)


def test_common_edges_have_a_direction_only_on_asymmetric_costs():
    others = tours([3, 4, 0, 1, 2], [4, 3, 2, 1, 0], [0, 1, 3, 2, 4], [0, 2, 4, 1, 3])
    tour = np.arange(5, dtype=np.uint32)
    assert common_edges(others, tour, True).tolist() == [5, 5, 3, 0]
    assert common_edges(others, tour, False).tolist() == [5, 0, 2, 0]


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
    memory = new_memory(4800, 4)
    fill_at_random(memory, new_random(0))
    orders, counts = np.unique(memory.tours, axis=0, return_counts=True)
    assert len(orders) == 24
    assert chisquare(counts).pvalue > 1e-4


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


@pytest.mark.parametrize("m", [0.05, 0.5, 0.9])
def test_repair_is_cheapest_insertion(m):
    environment = NodeChanges(scattered(90), m=m)
    landscape, costs = environment.landscape(1), environment.costs(1)
    stored = tours(
        np.random.default_rng(0).permutation(90), environment.positions(0)[:, 0].argsort()
    )
    expected = [[city for city in tour if city not in landscape.replaced] for tour in stored]
    for tour in expected:
        for city in landscape.replaced:
            following = np.roll(tour, -1)
            added = costs[tour, city] + costs[city, following] - costs[tour, following]
            tour.insert(added.argmin() + 1, city)
    repair(stored, landscape)
    assert stored.tolist() == expected


@pytest.mark.parametrize("name", ["rat783", "att532"])
def test_repair_through_a_deep_tree_breaks_ties_of_rounded_costs_by_the_lowest_city(name):
    environment = NodeChanges(load_instance(name), m=0.3)
    landscape, costs = environment.landscape(1), environment.costs(1)
    stored = tours(environment.positions(0)[:, 0].argsort())
    expected = stored[0][~np.isin(stored[0], landscape.replaced)]
    for city in landscape.replaced:
        following = np.roll(expected, -1)
        added = costs[expected, city] + costs[city, following] - costs[expected, following]
        expected = np.insert(expected, np.lexsort((expected, added))[0] + 1, city)
    repair(stored, landscape)
    assert stored[0].tolist() == expected.tolist()


@pytest.mark.parametrize("instance", [scattered(150), one_way(40)])
def test_the_nearest_neighbour_tour_equals_its_twin(instance):
    environment = CyclicTraffic(instance, m=0.5)
    found = nearest_neighbour_cost(environment.landscape(0), 3)
    assert found == pytest.approx(naive.greedy_cost(environment.costs(0)), rel=1e-12)
