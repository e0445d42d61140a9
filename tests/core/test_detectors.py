"""Changes that are not announced."""

import numpy as np
import pytest

from antjam.core import InputError, Planner, solve
from antjam.core.algorithms import ALGORITHMS, MIACO, SACO
from antjam.core.environments import DBGP, CyclicTraffic, Environment, NodeChanges, RandomTraffic
from tests.core.samples import length, one_way, scattered

EACH = pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
CITIES = scattered(30)
HEAVY = RandomTraffic(CITIES, m=1)


def trace(algorithm, environment=HEAVY):
    return solve(environment, algorithm, f=5, periods=4).trace.tolist()


@EACH
@pytest.mark.parametrize("restart", [False, True])
def test_detectors_that_see_every_change_are_as_good_as_being_told(kind, restart):
    run = solve(HEAVY, kind(restart=restart, detectors=3), f=5, periods=4, record=["detections"])
    assert run.trace.tolist() == trace(kind(restart=restart))
    assert np.flatnonzero(run.series["detections"]).tolist() == [5, 10, 15]
    assert run.missed_changes == 0


@EACH
@pytest.mark.parametrize(
    "environment",
    [NodeChanges(CITIES, m=0.3), DBGP(CITIES, m=0.5), RandomTraffic(one_way(30), m=0.5)],
    ids=lambda environment: environment.name,
)
def test_one_that_never_reacts_is_still_scored_under_the_present_costs(kind, environment):
    run = solve(environment, kind(detectors=0, restart=True), f=3, periods=5, tours=True)
    for best in run.tours:
        expected = length(environment.costs(best.state), best.cities)
        assert run.periods[best.state].trace[-1] == pytest.approx(expected)
    assert (len(run.tours), run.missed_changes) == (5, 1)
    assert (
        run.trace.tolist() == solve(environment, kind(detectors=0), f=3, periods=5).trace.tolist()
    )


def test_a_missed_change_leaves_out_only_the_reaction():
    assert trace(SACO(restart=True, detectors=0)) == trace(SACO()) != trace(SACO(restart=True))
    assert trace(MIACO(detectors=0)) != trace(MIACO())


def test_the_detectors_are_the_last_iterations_best_ants():
    ants, reactions, seen = [], [], []

    class Watched(SACO):
        def search(self, trace):
            best = super().search(trace)
            ants.append(self.colony.tours[self.colony.costs.argsort(kind="stable")[:2]])
            return best

        def change(self, landscape):
            reactions.append(len(ants))
            super().change(landscape)

    light = RandomTraffic(CITIES, m=0.01)
    run = solve(light, Watched(detectors=2), f=2, periods=40)
    for period, tours in enumerate(ants[:-1], 1):
        old, new = light.costs(period - 1), light.costs(period)
        seen += [period] * any(length(old, tour) != length(new, tour) for tour in tours)
    assert reactions == seen
    assert 0 < run.missed_changes == (39 - len(seen)) / 39 < 1


def test_a_period_with_the_same_costs_is_no_missed_change():
    class Twice(Environment):
        def costs(self, period):
            return self.instance.distances() * (1 + period // 2)

    assert solve(Twice(CITIES), SACO(detectors=1), f=2, periods=6).missed_changes == 0
    assert solve(CyclicTraffic(CITIES), SACO(detectors=1), f=2).missed_changes is None


def test_each_detector_costs_an_evaluation_in_each_iteration():
    counted = solve(
        HEAVY, SACO(ants=44, detectors=6, restart=True), f=100, f_unit="evaluations", periods=3
    )
    assert counted.ends.tolist() == [50, 100, 150, 200, 250, 300]


def test_the_landscape_that_a_plug_in_keeps_has_the_present_costs():
    class Keeping(SACO):
        def start(self, landscape, seed):
            super().start(landscape, seed)
            self.landscape = landscape

        def search(self, trace):
            best = super().search(trace)
            assert self.landscape.tour_cost(best) == pytest.approx(trace[-1])
            return best

    ring = CyclicTraffic(CITIES, m=0.5, levels=["low", "high"])
    assert trace(Keeping(detectors=0), ring) == trace(SACO(), ring)


def test_a_plug_in_keeps_its_own_use_of_the_name():
    class Own(SACO):
        detectors: int = 99

    class Listed(SACO):
        def start(self, landscape, seed):
            self.detectors = [np.arange(30)]
            super().start(landscape, seed)

    assert trace(Own(restart=True)) == trace(Listed(restart=True)) == trace(SACO(restart=True))


@pytest.mark.parametrize(("detectors", "message"), [(26, "more than miaco.ants"), (-1, "is -1")])
def test_a_bad_number_is_refused(detectors, message):
    with pytest.raises(InputError, match=message):
        MIACO(detectors=detectors)


@EACH
def test_a_planner_may_have_detectors(kind):
    planner = Planner(CITIES, kind(detectors=0))
    for instance in (CITIES, scattered(30, 1), scattered(25, 2), scattered(25, 3)):
        planner.update(instance)
        best = planner.improve(iterations=2)
        assert best.cost == pytest.approx(length(instance.distances(), best.tour))
