"""Brackets of the optimum, against dynamic programming and TSPLIB's proven optima."""

from importlib import import_module

import numpy as np
import pytest

from antjam.core import load_instance
from antjam.core.environments import CyclicTraffic, Landscape
from antjam.core.optimum import bracket
from antjam.core.optimum.branch_and_cut import branch_and_cut
from antjam.core.optimum.deadline import Deadline
from antjam.core.optimum.graph import Graph


def held_karp(costs):
    size = len(costs)
    best = np.full((1 << size, size), np.inf)
    best[1, 0] = 0
    for seen in range(1, 1 << size, 2):
        reach = (best[seen][:, None] + costs).min(axis=0)
        new = np.flatnonzero(~(seen >> np.arange(size)) & 1)
        best[seen | 1 << new, new] = reach[new]
    return (best[-1] + costs[:, 0])[1:].min()


def random_costs(seed):
    random = np.random.default_rng(seed)
    size = 3 + seed % 9
    points = random.uniform(0, 100, (size, 2)) + 300 * random.integers(2, size=(size, 2))
    costs = np.hypot(*(points[:, None] - points).T) * random.uniform(1, 2, (size, size))
    costs = [costs, costs.round(), costs // 150, costs * 1e-9, costs**4][seed % 5]
    return costs if seed % 2 else np.minimum(costs, costs.T)


@pytest.mark.parametrize("seed", range(60))
def test_branch_and_cut_finds_and_proves_the_optimum_from_any_tour(seed):
    costs = random_costs(seed)
    landscape, optimum = Landscape.of_matrix(costs), held_karp(costs)
    found = bracket(landscape, 5)
    assert found.proven
    assert found.upper == landscape.tour_cost(found.tour) == pytest.approx(optimum, rel=1e-9)

    graph = Graph(landscape.matrix(), landscape.symmetric)
    if graph.cost(poor := graph.cycle_of(np.arange(len(costs)))):
        with Deadline(5) as deadline:
            cycle, lower = branch_and_cut(graph, poor, deadline)
        assert [lower, landscape.tour_cost(graph.tour_of(cycle))] == pytest.approx([optimum] * 2)


def large_costs(seed):
    """Whole costs whose tours differ in the last digits, or in the first and the last."""
    random = np.random.default_rng(seed)
    size = 6 + seed % 5
    small = random.integers(1, 100, (size, size))
    huge = random.random((size, size))
    costs = [
        small + 10**12,
        small * 10**10 + small.T % 7,
        small + 10**12 * (huge < 0.1),  # no road
        small + 10**12 * (huge < 0.75),  # so few roads that a tour needs some of the others
        small + 10**12 * (np.arange(size) == 0) + 10**12 * (np.arange(size) == 0)[:, None],
        small + 10**9,
        np.where(huge < 0.2, 10**17, small),
    ][seed % 7]
    return (costs if seed % 2 else np.minimum(costs, costs.T)).astype(float)


@pytest.mark.parametrize("seed", range(42))
def test_a_proof_on_large_whole_costs_is_exact(seed):
    costs = large_costs(seed)
    landscape, optimum = Landscape.of_matrix(costs), held_karp(costs)
    found = bracket(landscape, 5)
    assert (found.lower, found.upper) == (optimum, optimum)

    graph = Graph(landscape.matrix(), landscape.symmetric)
    for seconds in (0, 5):
        with Deadline(seconds) as deadline:
            _, lower = branch_and_cut(graph, graph.cycle_of(np.arange(len(costs))), deadline)
        assert lower <= optimum


def test_no_proof_is_claimed_where_sums_of_whole_costs_are_rounded():
    small = np.random.default_rng(0).integers(1, 100, (8, 8))
    found = bracket(Landscape.of_matrix(small + 2**52), 5)
    assert not found.proven
    assert 0 < int(found.lower) <= 8 * 2**52 + int(held_karp(small))


@pytest.mark.parametrize(("name", "optimum"), [("eil76", 538), ("kroA200", 29368)])
def test_a_proven_optimum_is_tsplibs(name, optimum):
    found = bracket(CyclicTraffic(load_instance(name)).landscape(0), 60)
    assert (found.lower, found.upper) == (optimum, optimum)


@pytest.mark.parametrize("seconds", [1e-6, 0.05, 0.3])
def test_a_bracket_that_is_cut_short_holds_the_optimum(seconds):
    found = bracket(CyclicTraffic(load_instance("att532")).landscape(0), seconds)
    assert 0 < found.lower < 27686 <= found.upper
    assert not found.proven


def test_the_cheaper_bound_holds_and_is_near(monkeypatch):
    monkeypatch.setattr(import_module("antjam.core.optimum.bracket"), "MOST_SOLVED", 0)
    monkeypatch.setattr("antjam.core.optimum.ascent._NEIGHBOURS", 3)
    for seed in range(30):
        costs = random_costs(seed)
        assert bracket(Landscape.of_matrix(costs), 0.02).lower <= held_karp(costs) * (1 + 1e-9)
    monkeypatch.setattr("antjam.core.optimum.ascent._NEIGHBOURS", 24)
    found = bracket(CyclicTraffic(load_instance("kroA200")).landscape(0), 60)
    assert 0.98 * 29368 < found.lower < 29368
