"""Cheapest insertion beside a plain twin on lists."""

import numpy as np
import pytest

from antjam.core import load_instance
from antjam.core.environments import NodeChanges
from tests.core.samples import scattered, tours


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
    landscape.problem.mend(stored, landscape)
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
    landscape.problem.mend(stored, landscape)
    assert stored[0].tolist() == expected.tolist()
