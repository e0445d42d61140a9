"""Series: what they hold, and that recording them changes nothing."""

import numpy as np
import pytest
from scipy import stats

from antjam.core import InputError, ProtocolError, solve
from antjam.core.algorithms import ALGORITHMS, SACO, AdaptiveSACO, MultiColony
from antjam.core.colony import (
    branching,
    construct_tours,
    entropy,
    trail_matrix,
    update_best,
    update_max_min,
)
from antjam.core.environments import CyclicTraffic, RandomTraffic
from antjam.core.errors import InputWarning
from tests.core.algorithms import naive
from tests.core.samples import dense, nearest, one_way, scattered, started, step
from tests.core.test_solve import Fixed

TRAFFIC = CyclicTraffic(scattered(30), m=0.5)
BUILT_IN = ["branching", "entropy", "diversity"]


class Cooling(SACO):
    def search(self, trace):
        for at in range(len(trace)):
            best = super().search(trace[at : at + 1])
            self.rho *= 0.5
        return best

    def observe(self):
        return {"rho": self.rho, "late": None if self.rho > 0.03 else np.int8(1), "text": "no"}


def test_a_series_has_a_value_after_each_iteration_and_one_that_is_lacking_is_left_out():
    run = solve(TRAFFIC, Cooling(), f=2, iterations=4, record=["rho", "late", "entropy", "other"])
    assert list(run.series) == ["rho", "late", "entropy"]
    assert run.series["rho"].tolist() == [0.1, 0.05, 0.025, 0.0125]
    np.testing.assert_equal(run.series["late"], [np.nan, np.nan, 1, 1])


@pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
@pytest.mark.parametrize(("f_unit", "f"), [("iterations", 4), ("evaluations", 110)])
def test_recording_changes_no_result(kind, f_unit, f):
    plain, run, old = (
        solve(TRAFFIC, kind(), f=f, f_unit=f_unit, periods=3, **asked)
        for asked in ({}, {"record": BUILT_IN}, {"diversity": True})
    )
    assert (run.trace.tolist(), run.best_tour.tolist()) == (
        plain.trace.tolist(),
        plain.best_tour.tolist(),
    )
    np.testing.assert_equal(run.ends, plain.ends)
    assert [len(run.series[name]) for name in BUILT_IN] == [
        len(run.series_ends.get("entropy", run.trace))
    ] * 3
    assert (run.diversity, plain.series) == (old.diversity, {})


def test_under_the_clock_each_value_has_its_time():
    run = solve(TRAFFIC, SACO(), f=1, f_unit="milliseconds", periods=2, record="entropy")
    ends = run.series_ends["entropy"]
    assert (len(ends), ends[-1] >= 2) == (len(run.series["entropy"]), True)
    assert (np.diff(ends) > 0).all()


def test_without_record_observe_is_never_called():
    class Older(SACO):
        def observe(self, tour):
            raise AssertionError

    assert 0 < solve(TRAFFIC, Older(), f=2, iterations=4, diversity=True).diversity < 1


def test_an_algorithm_that_recording_disturbs_keeps_its_result_and_is_warned_of():
    class PerCall(SACO):
        def search(self, trace):
            self.beta *= 0.5
            return super().search(trace)

    with pytest.warns(InputWarning, match="percall goes another way while it is recorded"):
        run = solve(TRAFFIC, PerCall(), f=5, iterations=10, record=["entropy"])
    assert run.trace.tolist() == solve(TRAFFIC, PerCall(), f=5, iterations=10).trace.tolist()
    with pytest.warns(InputWarning, match="goes another way"):
        solve(TRAFFIC, PerCall(), f=5, iterations=10, diversity=True)


def test_an_own_series_wins_over_a_built_in_one_but_for_diversity():
    class Own(SACO):
        def observe(self):
            return {"entropy": 7, "diversity": 7}

    assert solve(TRAFFIC, Own(), f=1, iterations=1, record=["entropy"]).series["entropy"] == [7]
    with pytest.raises(ProtocolError, match="give yours another name"):
        solve(TRAFFIC, Own(), f=1, iterations=1, record=["diversity"])


def test_what_is_no_number_is_named():
    with pytest.raises(ProtocolError, match="period 0: observe gave 'no' for \"text\""):
        solve(TRAFFIC, Cooling(), f=2, iterations=2, record=["text"])
    with pytest.raises(InputError, match="record is 3"):
        solve(TRAFFIC, Cooling(), f=2, iterations=2, record=[3])
    assert solve(TRAFFIC, Fixed(), f=2, iterations=2, record=["branching"]).series == {}


@pytest.mark.parametrize("instance", [scattered(9), scattered(60), one_way(60)], ids=str)
@pytest.mark.parametrize("candidates", [3, 20, 45])
def test_the_gauges_equal_their_definitions_on_the_matrix(instance, candidates):
    environment = RandomTraffic(instance, m=0.5)
    saco = started(SACO(candidates=candidates, rho=0.3, beta=1), environment)
    near = nearest(environment.costs(0), min(candidates, instance.size - 1))
    assert entropy(saco.trails) == pytest.approx(1)
    for _ in range(12):
        step(saco)
        matrix = trail_matrix(saco.trails)
        rows = np.take_along_axis(matrix, near, axis=1)
        assert branching(saco.trails) == naive.branching(matrix, near)
        assert entropy(saco.trails) == pytest.approx(
            stats.entropy(rows, axis=1, base=len(near.T)).mean()
        )
    assert (matrix == dense(saco.trails)).all()


def test_several_colonies_give_the_mean_of_their_gauges():
    colonies = started(MultiColony(colonies=3), TRAFFIC)
    step(colonies)
    run = solve(TRAFFIC, MultiColony(colonies=3), f=1, iterations=1, record=["entropy"])
    assert run.series["entropy"] == pytest.approx(
        np.mean([entropy(m.trails) for m in colonies.members])
    )


def test_the_public_update_makes_saco():
    class Copy(SACO):
        def search(self, trace):
            for at in range(len(trace)):
                construct_tours(self.colony, self.trails, self.costs)
                trace[at] = update_best(self.colony)
                update_max_min(self.colony, self.trails, self.params)
            return self.colony.best

    ours, theirs = (solve(TRAFFIC, k(restart_after=9), f=30, periods=2) for k in (SACO, Copy))
    assert ours.trace.tolist() == theirs.trace.tolist()


def test_adaptive_evaporation_follows_the_branching_factor_within_its_limits():
    run = solve(TRAFFIC, AdaptiveSACO(sigma=0.3), f=60, periods=9, record=["rho", "branching"])
    rho, expected = 0.5, []
    for factor in run.series["branching"]:
        expected.append(rho := np.clip(rho + (-0.3 if factor > 1 else 0.3), 0.001, 0.999))
    assert run.series["rho"].tolist() == expected
    assert min(expected) == 0.001 < 0.5 < max(expected)
    settled = solve(TRAFFIC, AdaptiveSACO(candidates=1, sigma=0.3), f=3, periods=1, record=["rho"])
    assert settled.series["rho"].tolist() == [0.8, 0.999, 0.999]
    still = solve(TRAFFIC, AdaptiveSACO(sigma=0), f=9, periods=3)
    assert still.trace.tolist() == solve(TRAFFIC, SACO(rho=0.5), f=9, periods=3).trace.tolist()
