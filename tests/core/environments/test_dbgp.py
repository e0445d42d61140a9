import numpy as np
import pytest

from antjam.core import load_instance
from antjam.core.draws import key_of, some_of
from antjam.core.environments import DBGP, NodeChanges
from antjam.core.instances import BUNDLED
from antjam.core.instances.load import proven_optimum
from tests.core.samples import one_way, scattered


@pytest.mark.parametrize("make", [scattered, one_way])
def test_each_period_swaps_rows_and_columns_of_the_instance(make):
    environment = DBGP(make(100), m=0.29, seed=3)
    for period in (2, 0, 1):
        expected, v = (
            environment.instance.distances(),
            some_of(100, 0.29, key_of("dbgp V", 3, period)),
        )
        assert len(set(v)) == 29
        for i, j in zip(v, v[some_of(29, 1, key_of("dbgp U", 3, period))], strict=True):
            expected[[i, j]] = expected[[j, i]]
            expected[:, [i, j]] = expected[:, [j, i]]
        assert (environment.costs(period) == expected).all()
        assert not len(environment.landscape(period).replaced)


def test_a_ring_recurs_and_noise_moves_a_few_more():
    def moved(mode, one, other):
        environment = DBGP(scattered(200), m=0.5, mode=mode)
        return (environment.positions(one) != environment.positions(other)).any(axis=1).sum()

    assert moved("cyclic", 1, 5) == 0 < moved("noisy", 1, 5) <= 40 < moved("cyclic", 1, 2)
    assert moved("random", 1, 5) > 40


def test_a_change_on_coordinates_builds_no_matrix():
    assert DBGP(scattered(50_000), m=0.5).landscape(1).costs.geometry.matrix.size == 0


@pytest.mark.parametrize("name", BUNDLED)
def test_it_tells_the_optimum_of_a_bundled_instance_alone(name):
    assert DBGP(load_instance(name), m=0.5).known_optimum(7) == BUNDLED[name]
    assert proven_optimum(load_instance(name, metric="exact")) is None


def test_unannounced_cities_change_all_the_same():
    told = NodeChanges(scattered(40), m=0.25)
    silent = NodeChanges(scattered(40), m=0.25, announce=False, change_first=True)
    assert np.array_equal(told.costs(3), silent.costs(2))
    assert (len(told.landscape(3).replaced), len(silent.landscape(2).replaced)) == (10, 0)
