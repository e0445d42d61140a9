"""The timed tour against a plain reading of its model, and against an exact dynamic program."""

from bisect import bisect_right
from itertools import pairwise

import numpy as np
import pytest

from antjam.core import InputError, Instance, Planner, Timetable, solve
from antjam.core.algorithms import ALGORITHMS, MIACO, Algorithm, Memetic
from antjam.core.environments import Departures
from antjam.core.optimum import bracket
from tests.core.samples import customers

STARTS = ["06:00", "07:30", "08:00", "16:45"]
EDGES = [360, 450, 480, 1005, 1800]


def arrival(times, edges, i, j, now):
    """Drive a slot at a time."""
    share, ring = 1.0, edges[-1] - edges[0]
    rounds, within = divmod(now - edges[0], ring)
    slot = bisect_right(edges, edges[0] + within) - 1
    while now + share * times[slot, i, j] > (end := edges[slot + 1] + rounds * ring):
        share, now = share - (end - now) / times[slot, i, j], end
        rounds, slot = rounds + (slot + 1) // len(times), (slot + 1) % len(times)
    return now + share * times[slot, i, j]


def driven(times, edges, stops, depart, service=0):
    now = depart
    for i, j in pairwise(stops):
        now = arrival(times, edges, i, j, now) + service * (j != stops[0])
    return now - depart


def optimum(times, edges, depart, service, start=0, end=0):
    """As leaving later never arrives earlier, the earliest time at a set and a stop is enough."""
    between = frozenset(range(times.shape[1])) - {start, end}
    earliest = {(frozenset(), start): depart}
    for _ in between:
        later = {}
        for (seen, i), now in earliest.items():
            for j in between - seen:
                then = arrival(times, edges, i, j, now) + service
                later[seen | {j}, j] = min(then, later.get((seen | {j}, j), np.inf))
        earliest = later
    if end == "any":
        return min(earliest.values()) - depart
    last = (arrival(times, edges, i, end, now) for (_, i), now in earliest.items())
    return min(last) + service * (end != start) - depart


def some_times(size, slots=4, seed=0, *, wild=True):
    random = np.random.default_rng(seed)
    if wild:
        return random.uniform(1, 90, (slots, size, size)) * (1 - np.eye(size))
    points = 40 * random.random((size, 2))
    return np.hypot(*(points[:, None] - points).T) * random.uniform(1, 2, (slots, size, size))


def test_a_trip_does_the_rest_of_its_way_at_the_next_slots_pace():
    times = np.array([20, 60])[:, None, None] * (1 - np.eye(3))
    route = Planner(Timetable(times, slot=30), depart="00:20", service=5).best
    # Half of it by 00:30, and the rest until 01:00, when the ring begins again. Then 20 minutes,
    # until 01:25, and after the service 30 slow ones and 10 quick ones.
    assert route.legs.tolist() == [40, 20, 40]
    assert (route.arrive.tolist(), route.leave.tolist(), route.cost) == (
        [20, 60, 85],
        [20, 65, 90],
        110,
    )


@pytest.mark.parametrize(
    ("slots", "edges"), [({"starts": STARTS}, EDGES), ({"slot": 7}, [0, 7, 14, 21, 28])]
)
def test_leaving_later_never_arrives_earlier(slots, edges):
    random = np.random.default_rng(0)
    for seed in range(5):
        times = some_times(5, seed=seed) ** 1.5 * (random.random((4, 5, 5)) > 0.1)
        planner, tour, ends = (
            Planner(Timetable(times, **slots), depart=0, service=3),
            [0, 3, 1, 4, 2],
            [],
        )
        for depart in np.sort(np.r_[edges, random.uniform(0, 2000, 60)]):
            planner.update(depart=depart)
            cost = planner.offer(tour).cost
            assert cost == pytest.approx(driven(times, edges, [*tour, 0], depart, 3))
            ends.append(depart + cost)
        assert (np.diff(ends) >= -1e-9).all()


def test_a_missing_road_is_driven_at_once():
    times = np.array([1e15, 5e14])[:, None, None] * (1 - np.eye(3))
    assert Planner(Timetable(times, slot=1), depart=0).best.cost == pytest.approx(2e15)


@pytest.mark.parametrize("wild", [True, False])
@pytest.mark.parametrize(
    ("size", "seeds"), [(3, 2), (8, 9), pytest.param(13, 9, marks=pytest.mark.slow)]
)
def test_memetic_finds_the_optimum(size, seeds, wild):
    for seed in range(seeds):
        times = some_times(size, 6, seed, wild=wild)
        start, end = [(0, 0), (2, size // 2), (1, "any")][seed % 3]
        terms = {"depart": 11.0 * seed, "service": seed % 4, "start": start, "end": end}
        best = Planner(Timetable(times, slot=40), **terms).improve(iterations=150)
        assert best.cost == pytest.approx(optimum(times, range(0, 280, 40), **terms))


def test_memetic_beats_the_best_tour_for_the_mean_matrix():
    table = Timetable(some_times(60, 12, wild=False), slot=30)
    planner = Planner(table, depart="08:00")
    ours = planner.improve(iterations=100).cost
    assert ours < 0.95 * planner.offer(Planner(table.mean).improve(iterations=300).names).cost


def test_memetic_costs_its_stored_tours_under_the_clock():
    planner = Planner(Timetable(some_times(30, 6, wild=False), slot=60), depart=0, service=5)
    for depart in (60, 120, 180):
        planner.improve(iterations=3)
        planner.update(depart=depart)
    planner.improve(iterations=1)
    memetic = planner._searcher.algorithm
    cost_of = memetic._improver.landscape.tour_cost
    assert memetic.long.costs[:3].tolist() == [cost_of(tour) for tour in memetic.long.tours[:3]]


@pytest.fixture
def hours(tmp_path):
    np.save(tmp_path / "hours.npy", times := some_times(14, 24))
    return times, {"files": tmp_path / "hours.npy", "slot": 60}


@pytest.mark.parametrize(
    "name",
    [
        n if n in ("miaco", "memetic") else pytest.param(n, marks=pytest.mark.slow)
        for n in ALGORITHMS
    ],
)
def test_each_algorithm_meets_later_and_later_departures(name, hours):
    times, file = hours
    environment, kind = Departures(**file, depart="9pm", every=50, service=4), ALGORITHMS[name]
    assert environment.periods == ("21:00", "21:50", "22:40", "23:30")
    for parameters in ({}, {"detectors": 1}, {"restart": True}):
        for unit, f in (("iterations", 3), ("evaluations", 80), ("milliseconds", 2)):
            run = solve(environment, kind(**parameters), f=f, f_unit=unit, periods=6)
            assert run.trace[-1] == pytest.approx(
                driven(times, range(0, 1500, 60), [*run.best_tour, 0], 1310, 4)
            )


@pytest.mark.slow
def test_local_search_helps_the_ants_and_a_bound_lies_below_the_optimum(hours):
    environment = Departures(**hours[1], service=2)
    plain, two, three = (
        solve(environment, MIACO(local_search=moves), f=2, periods=24).offline_performance
        for moves in ("none", "2opt", "3opt")
    )
    assert three < two < plain
    found, best = bracket(environment.landscape(1), 5), optimum(hours[0], range(0, 1500, 60), 60, 2)
    assert 26 < found.lower < best == pytest.approx(found.upper)


def test_the_planner_takes_a_new_start_and_departure_at_each_update():
    times, names = some_times(12, wild=False), list("abcdefghijkl")
    table = Timetable(times, starts=STARTS, names=names)
    planner = Planner(table, depart="07:10", end="a", service=5)
    for _ in range(9):
        best = planner.improve(iterations=60)
        here, then = best.names[1], best.leave[1] + 10
        table = table.without([best.names[0]] if best.names[0] != "a" else [])
        planner.update(table, start=here, depart=then)
        for route in (planner.best, planner.improve(iterations=60)):
            assert (route.names[0], route.names[-1], route.legs[-1]) == (here, "a", 0)
            assert sorted(route.names) == sorted(table.mean.names)
            stops = list(map(names.index, route.names))
            assert route.cost == pytest.approx(driven(times, EDGES, stops, then, 5))
        assert route.cost == pytest.approx(
            optimum(table.times, EDGES, then, 5, table.mean.names.index(here), 0)
        )


@pytest.mark.parametrize(("start", "end"), [(0, None), (3, None), (3, 1), (2, "any")])
@pytest.mark.parametrize("size", [4, 8])
def test_a_route_on_one_matrix_has_its_start_its_end_and_its_service(size, start, end):
    costs = some_times(size, 1)
    route = Planner(Instance.from_costs(costs[0]), start=start, end=end, service=2).improve(
        iterations=50
    )
    assert route.cost == pytest.approx(
        optimum(costs, [0, 1e9], 0, 2, start, start if end is None else end)
    )
    assert (route.names[0], route.is_open) == (str(start), end is not None)
    assert route.leave[-1] + route.legs[-1] == pytest.approx(route.cost)


def test_what_a_planner_cannot_take_is_refused_and_changes_nothing(hours):
    table = Timetable(some_times(5), slot=60, names=list("abcde"))
    planner = Planner(table, depart="07:00")
    best = planner.best
    for call, words in [
        (lambda: Planner(table), "need a departure"),
        (lambda: planner.update(depart="25:00"), 'depart is "25:00"; give a time of day'),
        (lambda: planner.update(start="z"), 'start is "z", which is no stop'),
        (lambda: planner.update(service={"b": 1}), "no time for the stop c"),
        (lambda: planner.update(table.mean), "is for travel times by the clock"),
        (lambda: planner.offer("abcdd"), "list each stop once"),
        (lambda: Planner(table, Algorithm(), depart=0), "knows only plain tours, and not travel"),
        (lambda: Planner(customers(5), Memetic(), end=2), "vehicles start at their depot"),
        (lambda: Departures(customers(14), **hours[1]), "does not model vehicles under the clock"),
        (lambda: Timetable(-table.times, slot=5), r"\[0, 0, 1\] is negative"),
        (lambda: Timetable(table.times, starts=["7:00"] * 4), "4 different times"),
        (lambda: Timetable(table.times), "either slot=15 or starts"),
    ]:
        with pytest.raises(InputError, match=words):
            call()
    planner.update()
    assert (planner.best.names, planner.best.cost) == (best.names, best.cost)
