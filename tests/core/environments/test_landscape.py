import gc
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

from antjam.core import InputError
from antjam.core.environments import Landscape
from antjam.core.environments.cache import PREPARED


@pytest.mark.parametrize("value", [np.nan, np.inf, -1])
def test_an_unusable_cost_is_named(value):
    costs = np.ones((4, 4))
    np.fill_diagonal(costs, value)
    assert Landscape.of_matrix(costs).tour_cost([0, 1, 2, 3]) == 4
    costs[2, 1] = value
    with pytest.raises(InputError, match=f"from 2 to 1 is {value}; costs must be finite"):
        Landscape.of_matrix(costs)


@pytest.mark.parametrize("shape", [(4, 5), (4,), (3, 3, 3), (0, 0)])
def test_costs_must_be_square(shape):
    with pytest.raises(InputError, match="give a square matrix"):
        Landscape.of_matrix(np.ones(shape))


def test_a_city_has_at_least_one_neighbour():
    with pytest.raises(InputError, match="number of neighbours is 0"):
        Landscape.of_matrix(np.ones((4, 4))).neighbours(0)


def in_a_cycle(array):
    held = [array]
    return [held.append(held), held]


HOLDERS = {
    "dict": lambda array: {"costs": array},
    "floats": lambda array: array[:3000].tolist(),
    "bytes": lambda array: array.tobytes(),
    "object": lambda array: SimpleNamespace(costs=[array]),
    "view": lambda array: array[:1],
    "closure": lambda array: lambda: array,
    "objects": lambda array: np.array([array, None], object),
    "cycle": in_a_cycle,
    "key": None,
}


@pytest.mark.parametrize("holder", HOLDERS.values(), ids=HOLDERS)
def test_what_is_prepared_stays_within_the_budget_in_any_container(holder, monkeypatch):
    monkeypatch.setattr(PREPARED, "budget", 500_000)
    PREPARED.clear()
    tracemalloc.start()
    for state in range(40):
        landscape = Landscape.of_matrix(np.ones((3, 3)), key=state)
        if holder:
            landscape.prepared(lambda _: holder(np.arange(12_500.0)))
        else:
            landscape.prepared(lambda _, array=np.arange(12_500.0): 0)  # noqa: B008
    gc.collect()
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    PREPARED.clear()
    assert 300_000 < kept < 600_000
