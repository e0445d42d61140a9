"""The fast step against Eq. 1, computed densely for every step that the ants took."""

import numpy as np
import pytest

from antjam.core import Instance
from antjam.core.algorithms import PACO
from antjam.core.colony import construct_tours, deposit, reset_trails
from antjam.core.colony.step import sieve
from antjam.core.environments import CyclicTraffic, WeightChanges
from antjam.core.environments.cache import PREPARED
from tests.core.equivalence import same_shares
from tests.core.samples import edges, length, nearest, one_way, scattered, started


def walk(environment, rounds, **parameters):
    """Let ants walk on fixed trails. Return their tours, and the logarithms of all weights."""
    colony = started(PACO(**{"q0": 0, **parameters}), environment)
    costs, size = environment.costs(0), environment.instance.size
    random, trails = np.random.default_rng(1), np.ones((size, size))
    reset_trails(colony.trails, 1.0)
    for amount in (0.5, 3.0, 20.0):
        tour = random.permutation(size).astype(np.uint32)
        deposit(colony.trails, tour, amount)
        trails += amount * edges(tour, colony.costs.symmetric)
    tours = []
    for _ in range(rounds):
        construct_tours(colony.colony, colony.trails, colony.costs)
        tours.extend(colony.colony.tours.astype(int))
    expected = [length(costs, tour) for tour in colony.colony.tours]
    np.testing.assert_allclose(colony.colony.costs, expected, rtol=1e-12)
    positive = np.where(costs > 0, costs, costs[costs > 0].min() / 2)
    return np.array(tours), colony.alpha * np.log(trails) - colony.beta * np.log(positive)


def judge(environment, rounds, candidates=20, q0=0.0, **parameters):
    """Return a number for each step that is uniform if Eq. 1 holds, and the kind of each step.

    It is a random point of the chosen city's stretch, with the cities in order of weight.
    """
    tours, logs = walk(environment, rounds, candidates=candidates, q0=q0, **parameters)
    size, ants = len(logs), np.arange(len(tours))
    assert (np.sort(tours) == np.arange(size)).all()
    rows = nearest(environment.costs(0), min(candidates, size - 1))
    rows = np.take_along_axis(rows, np.argsort(-np.take_along_axis(logs, rows, 1), 1), 1)
    unvisited, random = np.ones((len(tours), size), bool), np.random.default_rng(2)
    points, kinds = [], []
    for at, following in zip(tours.T[:-1], tours.T[1:], strict=True):
        unvisited[ants, at] = False
        open_logs = np.where(unvisited, logs[at], -np.inf)
        in_row = np.take_along_axis(open_logs, rows[at], 1)
        free = np.isfinite(in_row).any(axis=1)
        taken = open_logs[ants, following]
        np.testing.assert_allclose(taken[~free], open_logs[~free].max(axis=1), atol=1e-5)

        chances = np.exp(in_row[free] - in_row[free].max(axis=1, keepdims=True))
        heaviest = chances.argmax(axis=1)
        chances *= (1 - q0) / chances.sum(axis=1, keepdims=True)
        chances[np.arange(len(chances)), heaviest] += q0
        chosen = rows[at][free] == following[free, None]
        assert (chances[chosen] > 0).sum() == free.sum()
        points.append(chances.cumsum(axis=1)[chosen] - random.random(free.sum()) * chances[chosen])
        kinds.append(np.isfinite(in_row[free, :4]).sum(axis=1))
    points, kinds = np.concatenate(points), np.concatenate(kinds)
    return points, kinds, tours.size - len(tours) - len(points)


def is_uniform(points, margin):
    # Narrow bins at the light end, where the rest of a row and the second draw act.
    cuts = np.array([0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98, 0.995, 1])
    counts = np.histogram(points.clip(0, 1), cuts)[0]
    return same_shares(counts, np.diff(cuts), margin)


TRAFFIC = CyclicTraffic(scattered(70), m=0.5)


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"beta": 1},  # flat weights: most draws miss the head, and many are drawn again
        {"beta": 1.5, "alpha": 2, "candidates": 45},
        {"beta": 2, "candidates": 9, "ants": 41},
        {"beta": 2, "q0": 0.6},
        {"beta": 2, "q0": 0.6, "candidates": 45},
        {"beta": 100},  # weights that float32 cannot hold
    ],
    ids=str,
)
def test_steps_follow_equation_1_whatever_is_left_of_the_head(parameters):
    points, open_in_head, fallbacks = judge(TRAFFIC, 160, **parameters)
    assert fallbacks > 100
    assert is_uniform(points, margin=0.004)
    for count in range(5):
        assert (open_in_head == count).sum() > 1000
        assert is_uniform(points[open_in_head == count], margin=0.04)


@pytest.mark.parametrize(
    "instance",
    [
        one_way(40),
        scattered(5),
        Instance.from_coordinates(np.repeat(scattered(20).positions, 2, 0)),
    ],
    ids=["asymmetric", "tiny", "duplicate cities"],
)
def test_steps_follow_equation_1_on_odd_instances(instance):
    assert is_uniform(judge(CyclicTraffic(instance, m=0.3), 100, beta=1)[0], margin=0.02)


def test_the_margin_notices_a_slightly_wrong_rule():
    points = judge(TRAFFIC, 160, beta=1)[0]
    with pytest.raises(AssertionError):
        is_uniform(points**1.03, margin=0.004)


def test_a_greedy_ant_always_takes_the_heaviest_candidate():
    assert is_uniform(judge(TRAFFIC, 4, q0=1)[0], margin=0.025)


@pytest.mark.parametrize(
    "environment",
    [
        CyclicTraffic(scattered(300), m=0.75),
        CyclicTraffic(scattered(300, metric="euc_2d")),
        CyclicTraffic(scattered(200, metric="great_circle"), m=0.25),
        CyclicTraffic(one_way(150), m=0.5),
        WeightChanges(scattered(150), m=0.5),
    ],
    ids=["jammed", "rounded", "globe", "asymmetric", "matrix"],
)
@pytest.mark.parametrize("most_graded", [0, 1000], ids=["as a large instance", "graded"])
def test_a_stranded_ant_takes_the_heaviest_of_all_cities(environment, most_graded, monkeypatch):
    monkeypatch.setattr(sieve, "MOST_GRADED", most_graded)
    PREPARED.clear()
    try:
        assert judge(environment, 2, candidates=3)[2] > 500
    finally:
        PREPARED.clear()


def test_ants_start_on_uniformly_random_cities():
    starts = walk(CyclicTraffic(scattered(10)), 200)[0][:, 0]
    assert same_shares(np.bincount(starts, minlength=10), [0.1] * 10, margin=0.025)
