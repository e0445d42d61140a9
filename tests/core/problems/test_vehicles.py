"""Solutions with vehicles, and the parts that vary them, against plain Python."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from antjam.core import InputError, Instance
from antjam.core.algorithms import MIACO
from antjam.core.colony import (
    construct_tours,
    evaluate,
    has_stagnated,
    inver_over,
    rebuild_trails,
    replace_oldest,
    shuffle,
    swap_cities,
    tour_cost,
    trail_matrix,
)
from antjam.core.environments import DBGP, CyclicTraffic, Landscape, NodeChanges
from antjam.core.problems import Vehicles, problem_of
from antjam.core.tours.operations import common_edges
from tests.core.samples import customers, length, routes, started, trimmed

FIVE = Instance.from_coordinates(
    [[0, 0], [3, 0], [3, 4], [0, 4], [0, -1]], demands=[0, 4, 5, 6, 1], capacity=10
)


def cut(instance, order):
    walk, load = [0], 0
    for city in order:
        load += instance.demands[city]
        if load > instance.capacity:
            walk, load = [*walk, 0], instance.demands[city]
        walk.append(city)
    return tuple(walk)


def edges(walk, symmetric):
    pairs = pairwise([*walk, 0])
    return Counter(tuple(sorted(pair)) if symmetric else pair for pair in pairs)


def some_rows(instance, count):
    random = np.random.default_rng(0)
    return np.array(
        [problem_of(instance).row_of(random.permutation(instance.size)) for _ in range(count)]
    )


def test_a_solution_costs_the_total_of_its_routes():
    assert FIVE.tour_length([0, 1, 2, 0, 3, 4]) == 3 + 4 + 5 + 4 + 5 + 1
    assert FIVE.tour_length([0, 1, 2, 0, 0, 3, 4, 0, 0]) == 22
    assert Landscape.of_instance(FIVE).tour_cost([0, 1, 2, 0, 3, 4, 0, 0]) == 22


@pytest.mark.parametrize(
    ("walk", "fault"),
    [
        ([1, 2, 0, 3, 4], "it starts at city 1"),
        ([0, 1, 2, 0, 3], "0 visits of customer 4"),
        ([0, 1, 2, 0, 3, 4, 0, 4], "2 visits of customer 4"),
        ([0, 4, 1, 0, 2, 3], "route 2 carries 11, more than the capacity of 10"),
        ([0, 1, 2, 0, 3, 5], "outside 0 to 4"),
        ([0.0, 1.0], "not a list of whole numbers"),
    ],
)
def test_what_is_no_solution_is_named(walk, fault):
    with pytest.raises(InputError, match=fault):
        FIVE.tour_length(walk)


def test_demands_that_fill_a_vehicle_exactly_fit_in_spite_of_rounding():
    points = FIVE.positions[:4]
    tenths = Instance.from_coordinates(points, demands=[0, 0.1, 0.2, 1e-6], capacity=0.3)
    assert trimmed(problem_of(tenths).row_of(np.arange(4))) == (0, 1, 2, 0, 3)
    huge = Instance.from_coordinates(points, demands=[0, 1e14, 9e14, 1], capacity=1e15)
    assert trimmed(problem_of(huge).row_of(np.arange(4))) == (0, 1, 2, 0, 3)


@pytest.mark.parametrize("per_route", [1, 3, 100])
def test_an_order_is_cut_where_the_next_customer_does_not_fit(per_route):
    instance = customers(30, per_route=per_route)
    for seed in range(20):
        order = np.random.default_rng(seed).permutation(29) + 1
        assert trimmed(problem_of(instance).row_of(order)) == cut(instance, order)


def test_stored_solutions_of_several_lengths_are_told_apart():
    stored = np.array([0, 1, 2, 0, 3, 0, 3, 2, 1, 0, 1, 0, 2, 0, 3])
    assert Vehicles.starts(stored, 3).tolist() == [0, 5, 9]


@pytest.mark.parametrize("symmetric", [True, False])
def test_shared_edges_count_those_of_the_depot_as_often_as_both_have_them(symmetric):
    rows = some_rows(customers(7, per_route=1), 40)
    for other in rows[:10]:
        own = edges(trimmed(other), symmetric)
        expected = [(edges(trimmed(row), symmetric) & own).total() for row in rows]
        assert common_edges(rows, other, symmetric).tolist() == expected


def test_routes_in_another_order_are_the_same_solution():
    rows = np.array([[0, 1, 2, 0, 3, 4, 0, 0], [0, 4, 3, 0, 1, 2, 0, 0]], np.uint32)
    assert has_stagnated(rows, np.ones(2), True)
    assert not has_stagnated(rows, np.ones(2), False)


@pytest.mark.parametrize("one_way", [False, True])
def test_a_memory_lays_trails_on_the_depots_edges_too(one_way):
    instance = customers(60, per_route=2, one_way=one_way)
    miaco, expected = started(MIACO(candidates=5), CyclicTraffic(instance)), 1 - np.eye(60)
    for row in some_rows(instance, 4):
        replace_oldest(miaco.long, row, 1.0)
        for i, j in pairwise([*trimmed(row), 0]):
            expected[i, j] += 2
            expected[j, i] += 2 * (not one_way)
    rebuild_trails(miaco.trails, miaco.long, 1.0, 9.0)
    np.testing.assert_array_equal(trail_matrix(miaco.trails), expected)


def test_immigrants_are_solutions_of_their_kind():
    instance = customers(40, per_route=6)
    miaco = started(MIACO(), CyclicTraffic(instance))
    colony, costs = miaco.colony, miaco.costs
    construct_tours(colony, miaco.trails, costs)
    for base in some_rows(instance, 20):
        swapped, inverted, shuffled = base.copy(), base.copy(), base.copy()
        swap_cities(swapped, colony.random, 0.5)
        assert routes(swapped) != routes(base)
        assert list(map(set, routes(swapped))) == list(map(set, routes(base)))
        inver_over(inverted, colony, 0.1, 40)
        assert trimmed(inverted) == cut(instance, inverted[inverted > 0])
        assert sorted(inverted[inverted > 0]) == list(range(1, 40))
        shuffle(shuffled, colony.random)
        with pytest.raises(ValueError, match="evaluate a shuffled row first"):
            tour_cost(costs, shuffled)
        assert evaluate(colony, costs, shuffled) == pytest.approx(instance.tour_length(shuffled))
    with pytest.raises(ValueError, match="as long as colony"):
        evaluate(colony, costs, np.arange(40))


def test_under_dbgp_a_customer_moves_with_its_demand_and_the_depot_stays():
    instance = customers(30)
    dbgp = DBGP(instance, m=1, mode="noisy", noise=0.5)
    demand_at = dict(zip(map(tuple, instance.positions), instance.demands, strict=True))
    for period in range(5):
        places, demands = dbgp.positions(period), dbgp.landscape(period).demands
        assert places[0].tolist() == instance.positions[0].tolist()
        assert (
            demands.tolist() == [demand_at[tuple(p)] for p in places] != instance.demands.tolist()
        )


def test_new_customers_go_where_they_add_least_and_fit():
    instance = customers(25, per_route=4)
    changes = NodeChanges(instance, m=0.25)
    for period in range(1, 6):
        landscape, costs, rows = (
            changes.landscape(period),
            changes.costs(period),
            some_rows(instance, 5),
        )
        assert changes.positions(period)[0].tolist() == instance.positions[0].tolist()
        expected = []
        for row in rows:
            walk = [city for city in trimmed(row) if city not in landscape.replaced]
            for new in landscape.replaced:
                tries = [[*walk[:at], new, *walk[at:]] for at in range(1, len(walk) + 1)]
                tries = [
                    w
                    for w in [*tries, [*walk, 0, new]]
                    if all(instance.demands[r].sum() <= instance.capacity for r in routes(w))
                ]
                walk = min(tries, key=lambda w: length(costs, w))
            expected.append(length(costs, walk))
        assert landscape.problem.mend(rows, landscape) == 5
        assert [landscape.tour_cost(row) for row in rows] == pytest.approx(expected)
