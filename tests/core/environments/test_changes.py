import numpy as np
import pytest
from scipy import stats

from antjam.core import InputError, Instance
from antjam.core.environments import CyclicTraffic, NodeChanges, RandomTraffic, WeightChanges
from antjam.core.environments.cache import PREPARED, Cache
from tests.core.equivalence import same_distribution, same_shares
from tests.core.samples import one_way, scattered

KINDS = pytest.mark.parametrize("kind", [CyclicTraffic, RandomTraffic, WeightChanges, NodeChanges])
CITIES = scattered(400)
PAIRS = np.triu_indices(400, 1)


def jams(environment, period):
    """Return R of each edge, or 0 where there is no jam."""
    return environment.costs(period)[PAIRS] / CITIES.distances()[PAIRS] - 1


def is_share(marks, chance):
    return same_shares([marks.sum(), (~marks).sum()], [chance, 1 - chance], margin=0.01)


@pytest.mark.parametrize("m", [0.1, 0.25, 0.75])
@pytest.mark.parametrize("kind", [CyclicTraffic, RandomTraffic])
def test_edges_are_jammed_with_probability_m_and_anew_in_each_state(kind, m):
    first, second = (jams(kind(CITIES, m=m), period) > 0 for period in (0, 1))
    assert is_share(first, m)
    assert is_share(first & second, m * m)


@pytest.mark.parametrize(("period", "mode"), [(0, 0), (1, 0.5), (2, 1), (3, 0.5)])
def test_the_ring_is_low_normal_high_normal(period, mode):
    sizes = jams(CyclicTraffic(CITIES, m=0.5), period)
    assert same_distribution(sizes[sizes > 0], stats.triang(mode, 0, 5).cdf, margin=0.02)


def test_uniform_traffic_lies_between_its_bounds():
    for environment in (
        CyclicTraffic(CITIES, m=1, levels=["uniform"], lower=2.5),
        RandomTraffic(CITIES, m=1, lower=2.5),
    ):
        assert same_distribution(jams(environment, 0), stats.uniform(2.5, 2.5).cdf, margin=0.02)


def test_states_recur_in_the_ring_and_never_in_random_traffic():
    for environment, expected in [
        (CyclicTraffic(CITIES, m=0.5), [0, 1, 2, 3, 0, 1, 2, 3, 0]),
        (CyclicTraffic(CITIES, m=0.5, levels=["low"] * 3), [0, 1, 2] * 3),
        (RandomTraffic(CITIES, m=0.5), list(range(9))),
    ]:
        states = [environment.costs(period).tobytes() for period in range(9)]
        assert [states.index(state) for state in states] == expected


def test_directions_share_a_jam_only_on_symmetric_instances():
    for instance, both, expected in [(CITIES, True, 1), (CITIES, False, 0), (one_way(30), True, 0)]:
        costs = CyclicTraffic(instance, m=1, both_directions=both).costs(0)
        factors = costs / (instance.distances() + np.eye(instance.size))
        assert np.allclose(factors, factors.T) == expected


@KINDS
def test_an_environment_is_a_pure_function_of_seed_and_period(kind):
    expected = [kind(CITIES, m=0.3, seed=5).costs(period) for period in range(4)]
    PREPARED.clear()
    environment = kind(CITIES, m=0.3).reseeded(5)
    for period in (3, 1, 2, 0):
        environment.costs(period)[:] = 0
        assert (environment.costs(period) == expected[period]).all()
    assert (environment.reseeded(6).costs(1) != expected[1]).any()


@KINDS
def test_m_0_is_the_static_problem(kind):
    assert (kind(CITIES, m=0).costs(3) == CITIES.distances()).all()


def test_weights_draw_normal_offsets_and_otherwise_keep_them():
    large = Instance.from_coordinates(CITIES.positions * 1e6)
    environment, lengths = WeightChanges(large, m=0.25), large.distances()[PAIRS]
    first, second, late = (environment.costs(period)[PAIRS] for period in (0, 1, 40))
    assert is_share(first != lengths, 1 - 0.75**2)
    assert is_share(second != first, 1 - 0.75**2)
    assert same_distribution(late / lengths - 1, stats.norm(0, 0.2).cdf, margin=0.02)
    assert (late == np.floor(late)).all()
    assert (environment.costs(40) == environment.costs(40).T).all()


def test_a_weight_that_would_not_be_positive_grows_instead():
    costs = WeightChanges(CITIES, m=1, spread=5).costs(0)[PAIRS]
    is_whole = costs == np.floor(costs)
    assert costs.min() > 0
    assert (costs >= CITIES.distances()[PAIRS])[~is_whole].all()
    assert 0.4 < (~is_whole).mean() < 0.45  # P(N(0, 5^2) < -1) is 0.42


def test_node_changes_swap_floor_m_n_cities_with_a_pool_of_n():
    instance = scattered(100)
    environment, seen = NodeChanges(instance, m=0.29), set()
    assert (environment.positions(0) == instance.positions).all()
    for period in range(1, 60):
        before, now = environment.positions(period - 1), environment.positions(period)
        moved = np.flatnonzero((before != now).any(axis=1))
        assert len(moved) == 29
        assert moved.tolist() == environment.landscape(period).replaced.tolist()
        seen |= set(map(tuple, now))
    np.testing.assert_allclose(environment.costs(59), np.linalg.norm(now - now[:, None], axis=2))
    assert len(seen) == 200
    assert (np.ptp(list(seen), axis=0) == np.ptp(instance.positions, axis=0)).all()


def test_node_changes_refuse_an_instance_without_coordinates():
    with pytest.raises(InputError, match="needs coordinates"):
        NodeChanges(one_way(5), m=0.5)


def test_the_cache_drops_the_least_recently_used_to_stay_within_its_bytes():
    cache, made = Cache(25_000), []
    for key in "abacab":
        cache.get(key, lambda key=key: made.append(key) or np.zeros(10_000, np.uint8))
        assert cache.used <= 25_000
    assert made == list("abcb")
