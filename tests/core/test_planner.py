"""The planner as its user drives it, beside plain NumPy."""

import gc
import sys
import time
import tracemalloc

import numpy as np
import pytest

from antjam.core import InputError, Instance, Planner, ProtocolError
from antjam.core.algorithms import ALGORITHMS, MIACO, PACO, SACO, Algorithm
from antjam.core.draws import key_of
from tests.core.samples import dense, length, one_way, scattered

SYMMETRIC, ONE_WAY = scattered(80).distances(), one_way(80).distances()


def among(stops, costs=SYMMETRIC):
    return Instance.from_costs(costs[np.ix_(stops, stops)], names=[f"s{stop}" for stop in stops])


def stops_of(route):
    return [int(name[1:]) for name in route.names]


class Shuffling(Algorithm):
    """Knows nothing of a change of size."""

    def start(self, landscape, seed):
        self.random, self.size = np.random.default_rng(seed), landscape.size
        self.change(landscape)

    def change(self, landscape):
        self.landscape = landscape

    def search(self, trace):
        tour = self.random.permutation(self.size)
        trace[:] = self.landscape.tour_cost(tour)
        return tour


class Remembering(SACO):
    """As in `solve`, each change comes after a search."""

    def change(self, landscape):
        del self.last
        super().change(landscape)

    def search(self, trace):
        self.last = super().search(trace)
        return self.last


@pytest.mark.parametrize("kind", [*ALGORITHMS.values(), Shuffling, Remembering])
def test_the_best_route_is_valid_and_truly_costed_whatever_comes_and_goes(kind):
    def routes():
        random, planner = np.random.default_rng(0), Planner(among(range(20)), kind(), seed=3)
        for size in (20, 20, 31, 31, 3, 3, 4, 45, 45, 45, 12):
            stops, costs = random.permutation(50)[:size], (SYMMETRIC, ONE_WAY)[random.integers(2)]
            planner.update(among(stops, costs))
            mended = planner.best
            improved = planner.improve(iterations=random.choice([0, 2, 5]))
            assert improved.cost <= mended.cost
            for route in (mended, improved):
                assert stops_of(route) == stops[route.tour].tolist()
                assert (route.tour[0], sorted(route.tour)) == (0, list(range(size)))
                assert route.cost == pytest.approx(length(costs, stops_of(route)))
                assert route.legs[-1] == costs[stops_of(route)[-1], stops[0]]
                yield route.names, route.cost

    assert list(routes()) == list(routes())


@pytest.mark.parametrize("costs", [SYMMETRIC, ONE_WAY], ids=["both ways", "one way"])
def test_stops_that_left_are_skipped_and_new_ones_go_where_they_cost_least(costs):
    planner = Planner(among(range(60), costs))
    expected = [stop for stop in stops_of(planner.improve(iterations=3)) if stop >= 7]
    for new in range(71, 59, -1):
        following = np.roll(expected, -1)
        added = costs[expected, new] + costs[new, following] - costs[expected, following]
        expected.insert(added.argmin() + 1, new)
    planner.update(among(range(71, 6, -1), costs))
    assert stops_of(planner.best) == np.roll(expected, -expected.index(71)).tolist()


def test_without_names_stops_are_matched_by_position():
    points = scattered(30).positions
    planner = Planner(Instance.from_coordinates(points))
    before = planner.improve(iterations=3).tour
    planner.update(Instance.from_coordinates(points[:25] * 2))
    assert planner.best.tour.tolist() == before[before < 25].tolist()
    assert planner.best.names[0] == "0"


@pytest.mark.parametrize("last", [40, 44], ids=["same size", "more stops"])
def test_trails_stay_with_their_stops(last):
    planner = Planner(among(range(40)), SACO())
    planner.improve(iterations=20)
    before, stops = dense(planner._searcher.algorithm.trails), np.arange(last + 1, 1, -1)[-last:]
    planner.update(among(stops))
    planner._meet(is_sound=True)
    after, in_slot = dense(planner._searcher.algorithm.trails), stops[planner._city_in_slot]
    kept = np.flatnonzero(in_slot < 40)
    assert (after[np.ix_(kept, kept)] == before[np.ix_(in_slot[kept], in_slot[kept])]).all()
    assert after[in_slot >= 40].max() == after[after > 0].min()


@pytest.mark.parametrize("kind", [PACO, MIACO])
def test_what_ants_have_learnt_outlives_a_change_of_size(kind):
    def first_ants(iterations):
        planner = Planner(among(range(75)), kind(beta=1, q0=0.9))
        planner.improve(iterations=iterations)
        planner.update(among(range(77, 0, -1)))
        planner.improve(iterations=1)
        return planner._searcher.algorithm.colony.costs.mean()

    assert first_ants(100) < 0.9 * first_ants(0)


def test_an_answer_that_was_handed_out_never_changes():
    planner = Planner(among(range(40)))
    first, copy = planner.best, (planner.best.tour.tolist(), planner.best.cost)
    assert planner.improve(iterations=5).cost < first.cost
    assert (first.tour.tolist(), first.cost) == copy
    with pytest.raises(ValueError, match="read-only"):
        first.tour[0] = 1


@pytest.mark.parametrize("method", ["start", "change", "search"])
def test_ctrl_c_leaves_a_planner_that_works(method):
    class Interrupted(MIACO):
        pass

    def interrupt(self, *arguments):
        delattr(Interrupted, method)
        vars(self).pop("colony", None)  # it stops half-way
        if method == "search":  # as numba reports it
            raise SystemError from KeyboardInterrupt()
        raise KeyboardInterrupt

    planner = Planner(among(range(30)), Interrupted())
    planner.improve(iterations=2)
    planner.update(among(range(2, 33 if method == "start" else 32)))
    mended = planner.best
    setattr(Interrupted, method, interrupt)
    with pytest.raises(KeyboardInterrupt):
        planner.improve(seconds=60)
    assert planner.best is mended
    route = planner.improve(iterations=100)
    assert mended.cost > route.cost == pytest.approx(length(SYMMETRIC, stops_of(route)))


def test_seconds_are_those_of_the_wall_clock(monkeypatch):
    class Waiting(Shuffling):
        def search(self, trace):
            calls.append(len(trace))
            return super().search(trace)

    calls, planner = [], Planner(among(range(9)), Waiting())
    planner.improve(iterations=1)  # compiles
    monkeypatch.setattr(time, "perf_counter", lambda: len(calls) / 8)
    planner.improve(seconds=1)
    planner.improve(seconds=1, iterations=3)
    planner.improve(seconds=1e-30)
    assert calls == [1] * (1 + 8 + 3 + 1)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda p: p.update(Instance.from_costs(np.full((4, 4), np.nan))), r"\[0, 1\] is .*nan"),
        (lambda p: p.update(among([1, 2, 3, 2])), 'cities 1 and 3 have the name "s2"'),
        (lambda p: p.update(Instance("x", "x", scattered(3).geometry, None, "aba")), 'name "a"'),
        (lambda p: p.update(among([1, 2])), r"too few cities \(2\)"),
        (lambda p: p.update(SYMMETRIC), "needs an Instance or a Timetable, not this ndarray"),
        (lambda p: p.update(Instance.from_costs(ONE_WAY, names="ab")), "names is a str"),
        (lambda p: p.update(Instance.from_coordinates(np.eye(3), names=[1])), "are 1 names"),
        (lambda p: p.improve(), "needs a limit"),
        (lambda p: p.improve(seconds=-1), "seconds is -1"),
        (lambda p: Planner(among(range(5)), MIACO), r"such as Memetic\(\)"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(attempt, message):
    planner, twin = (Planner(among(range(30)), SACO()) for _ in range(2))
    with pytest.raises(InputError, match=message):
        attempt(planner)
    assert planner.improve(iterations=9).names == twin.improve(iterations=9).names


def test_a_false_cost_never_becomes_the_best():
    class Boasting(Shuffling):
        def search(self, trace):
            trace[:] = 1
            return np.arange(self.size)

    planner = Planner(among(range(9)), Boasting())
    with pytest.raises(ProtocolError, match="false cost"):
        planner.improve(iterations=1)
    assert planner.best.cost == pytest.approx(length(SYMMETRIC, stops_of(planner.best)))


def test_nothing_is_kept_of_earlier_updates():
    planner, kept = Planner(among(range(40))), []
    for count in (4, 10, 40):
        for update in range(count):
            planner.update(among(range(update, update + 40 + update // 2 % 2)))
            planner.improve(iterations=1)
        # Both caches are bounded, but take hundreds of updates to fill.
        sys._clear_type_cache()
        key_of.cache_clear()
        gc.collect()
        kept.append(tracemalloc.get_traced_memory()[0])
        tracemalloc.start()
    tracemalloc.stop()
    assert (kept[2] - kept[1]) / 30 < 1000, kept  # bytes an update; one matrix has 12,800
