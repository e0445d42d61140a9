"""The vehicles' ants against the exact chance of each walk, from a plain reading of their rule."""

from collections import Counter

import numpy as np
import pytest

from antjam.core.algorithms import PACO
from antjam.core.colony import construct_tours, deposit, move_ant, place_ants, reset_trails
from antjam.core.colony.step import sieve
from antjam.core.environments import CyclicTraffic
from antjam.core.environments.cache import PREPARED
from tests.core.equivalence import same_shares
from tests.core.samples import customers, length, nearest, started, trimmed


def prepared(instance, **parameters):
    """Return a colony on uneven trails, its costs, and the weights of Eq. 1."""
    environment = CyclicTraffic(instance, m=0.5)
    colony, costs = started(PACO(**parameters), environment), environment.costs(0)
    trails, random = np.ones_like(costs), np.random.default_rng(1)
    reset_trails(colony.trails, 1.0)
    for amount in (0.5, 3.0, 20.0):
        row = environment.landscape(0).problem.row_of(random.permutation(instance.size))
        deposit(colony.trails, row, amount)
        walk = np.array(trimmed(row))
        np.add.at(trails, (walk, np.roll(walk, -1)), amount)
        np.add.at(trails, (np.roll(walk, -1), walk), amount * instance.symmetric)
    return colony, costs, trails / np.maximum(costs, 1e-9) ** colony.beta


def choices(weights, candidates, at, left, q0):
    """Yield each customer that an ant may draw, with its chance."""
    heaviest = lambda cities: max(cities, key=lambda city: weights[at, city])  # noqa: E731
    if not (near := [city for city in candidates[at] if city in left]):
        yield heaviest(left), 1.0
    for city in near:
        yield (
            city,
            (1 - q0) * weights[at, city] / weights[at, near].sum() + q0 * (city == heaviest(near)),
        )


def chances(instance, weights, candidates, q0, walk=(0,), load=0):
    if not (left := set(range(instance.size)) - set(walk)):
        return Counter({walk: 1.0})
    total = Counter()
    for city, chance in choices(weights, candidates, walk[-1], left, q0):
        more = load + instance.demands[city]
        step = ((*walk, city), more) if more <= instance.capacity else ((*walk, 0), 0)
        for whole, rest in chances(instance, weights, candidates, q0, *step).items():
            total[whole] += chance * rest
    return total


def candidates_of(costs, count):
    return [[city for city in row if city][:count] for row in nearest(costs, len(costs) - 1)]


def in_bands(colony):
    construct_tours(colony.colony, colony.trails, colony.costs)


def in_turn(colony):
    place_ants(colony.colony)
    for step in range(1, colony.colony.tours.shape[1] + 1):
        for ant in range(colony.ants):
            move_ant(colony.colony, colony.trails, colony.costs, ant, step)


@pytest.mark.parametrize(
    ("build", "rounds", "margin"),
    [(in_bands, 1500, 0.015), pytest.param(in_turn, 150, 0.045, marks=pytest.mark.slow)],
)
@pytest.mark.parametrize(
    ("one_way", "count", "q0"), [(False, 20, 0.0), (False, 2, 0.0), (True, 3, 0.4)]
)
def test_walks_come_as_often_as_the_rule_says(build, rounds, margin, one_way, count, q0):
    instance = customers(6, per_route=2, one_way=one_way)
    colony, costs, weights = prepared(instance, ants=40, beta=1, q0=q0, candidates=count)
    expected, seen = chances(instance, weights, candidates_of(costs, count), q0), Counter()
    for _ in range(rounds):
        build(colony)
        seen.update(map(trimmed, colony.colony.tours.tolist()))
    walks = [list(trimmed(row)) for row in colony.colony.tours]
    np.testing.assert_allclose(colony.colony.costs, [length(costs, walk) for walk in walks])
    assert len(expected) > 3
    assert seen.keys() <= expected.keys()
    assert same_shares([seen[walk] for walk in expected], list(expected.values()), margin)


@pytest.mark.parametrize("one_way", [False, True])
@pytest.mark.parametrize("most_graded", [0, 1000], ids=["as a large instance", "graded"])
def test_a_greedy_ant_takes_the_heaviest_customer_also_from_the_depot(
    one_way, most_graded, monkeypatch
):
    monkeypatch.setattr(sieve, "MOST_GRADED", most_graded)
    PREPARED.clear()
    instance = customers(150, per_route=4, one_way=one_way)
    colony, costs, weights = prepared(instance, ants=2, beta=2, q0=1, candidates=3)
    in_bands(colony)
    PREPARED.clear()
    walk, load, near = [0], 0, candidates_of(costs, 3)
    while left := set(range(150)) - set(walk):
        city = max(choices(weights, near, walk[-1], left, 1), key=lambda pair: pair[1])[0]
        load += instance.demands[city]
        city, load = (city, load) if load <= instance.capacity else (0, 0)
        walk.append(city)
    assert trimmed(colony.colony.tours[1]) == tuple(walk)
