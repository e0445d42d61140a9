"""Each city's cheapest neighbours, against a sorted matrix."""

import numpy as np
import pytest

from antjam.core import Instance, load_instance
from antjam.core.environments import CyclicTraffic, NodeChanges, RandomTraffic, WeightChanges
from antjam.core.instances.distances import Rule
from tests.core.samples import nearest, one_way, scattered

KINDS = pytest.mark.parametrize("kind", [CyclicTraffic, RandomTraffic, WeightChanges, NodeChanges])
CITIES = scattered(150)
PAIRS = np.triu_indices(150, 1)


TIES = Instance.from_costs(np.random.default_rng(0).integers(0, 4, (70, 70)))


def by_rule(rule):
    instance = scattered(200, metric="great_circle")
    return Instance("x", "x", instance.geometry._replace(rule=int(rule)))


@pytest.mark.parametrize("m", [0, 0.9])
@pytest.mark.parametrize(
    "instance",
    [load_instance("att532"), one_way(150), scattered(4), TIES, *map(by_rule, list(Rule)[1:])],
    ids=["att532", "one way", "tiny", "ties", *(rule.name for rule in list(Rule)[1:])],
)
def test_neighbours_are_those_of_a_sorted_matrix(instance, m):
    environment = CyclicTraffic(instance, m=m)
    costs, found = environment.costs(2), environment.landscape(2).neighbours(20)
    assert (found.city == nearest(costs, min(20, instance.size - 1))).all()
    assert (found.cost == np.take_along_axis(costs, found.city.astype(int), 1)).all()
