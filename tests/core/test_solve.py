import numpy as np
import pytest

from antjam.core import InputError, ProtocolError, Run, solve
from antjam.core.algorithms import ALGORITHMS, MIACO, PACO, SACO, Algorithm
from antjam.core.environments import CyclicTraffic, NodeChanges, RandomTraffic, WeightChanges
from tests.core.samples import length, one_way, scattered

EACH = pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
TRAFFIC = CyclicTraffic(scattered(30), m=0.5)


@EACH
@pytest.mark.parametrize("seed", range(16))
def test_any_run_has_a_falling_trace_in_each_period_that_its_tour_backs(kind, seed):
    random = np.random.default_rng(seed)
    size, f, iterations = random.choice([3, 4, 5, 17, 21, 64, 65]), *random.integers(1, [9, 40])
    changes = [CyclicTraffic, RandomTraffic, WeightChanges, NodeChanges][seed % 4]
    make = one_way if seed % 8 < 3 else scattered
    environment = changes(make(size, seed), m=random.choice([0.1, 0.5, 1]), seed=seed)
    algorithm = kind(ants=random.integers(10, 70), candidates=random.integers(1, 40))
    run = solve(environment, algorithm, f=f, iterations=iterations, seed=seed)

    assert len(run.trace) == iterations
    assert sorted(run.best_tour) == list(range(size))
    assert run.trace[-1] == pytest.approx(
        length(environment.costs((iterations - 1) // f), run.best_tour), rel=1e-12
    )
    for first in range(0, iterations, f):
        assert (np.diff(run.trace[first : first + f]) <= 0).all()


@EACH
def test_the_seed_fixes_the_run_and_measuring_does_not_disturb_it(kind):
    algorithm, environment = kind(), RandomTraffic(one_way(120), m=0.5)
    first, longer, other = (
        solve(environment, algorithm, f=4, iterations=iterations, seed=seed, diversity=diversity)
        for iterations, seed, diversity in [(10, 1, False), (14, 1, True), (10, 2, False)]
    )
    assert first.trace.tolist() == longer.trace[:10].tolist() != other.trace.tolist()
    assert first.diversity is None
    assert 0 < longer.diversity < 1


@EACH
def test_every_switch_can_be_turned_in_every_environment(kind):
    switches = {
        name: not value for name, value in kind().parameters().items() if type(value) is bool
    }
    for name, value in switches.items():
        for changes in (CyclicTraffic, NodeChanges):
            environment = changes(scattered(25), m=0.5)
            run = solve(environment, kind(**{name: value}), f=3, iterations=20, diversity=True)
            assert run.trace[-1] == pytest.approx(length(environment.costs(6), run.best_tour))


def test_the_measures_follow_their_definitions():
    run = Run(trace=np.array([9, 8, 10, 6, 5.0]), best_tour=np.arange(3), f=2, seconds=0)
    assert run.offline_performance == pytest.approx(38 / 5)
    assert run.best_before_change == pytest.approx((8 + 6 + 5) / 3)
    assert run.robustness == pytest.approx((8 / 10 + 1) / 2)


def test_a_static_run_is_one_period():
    run = solve(CyclicTraffic(scattered(30)), SACO(), f=2, iterations=30)
    assert (np.diff(run.trace) <= 0).all()
    assert run.robustness is None
    assert run.best_before_change == run.trace[-1]


class Fixed(Algorithm):
    fault: str = ""

    def start(self, landscape, seed):
        self.landscape = landscape

    def change(self, landscape):
        self.landscape = self.landscape if self.fault == "stale" else landscape

    def search(self, trace):
        tour = np.arange(self.landscape.size)
        trace[:] = self.landscape.tour_cost(tour)
        trace[0] -= self.fault == "rising"
        return tour // 2 if self.fault == "repeats" else tour

    def population(self):
        return [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [0, 1, 3, 2, 4]]


def test_diversity_is_the_mean_share_of_edges_that_two_ants_do_not_share():
    run = solve(CyclicTraffic(scattered(5)), Fixed(), f=2, iterations=3, diversity=True)
    assert run.diversity == pytest.approx((0 + 0.4 + 0.4) / 3)


@pytest.mark.parametrize(
    ("fault", "message"),
    [("stale", "period 1: false cost"), ("rising", r"trace\[1\]"), ("repeats", "lacks city 15")],
)
def test_a_number_without_a_tour_is_refused(fault, message):
    with pytest.raises(ProtocolError, match=message):
        solve(TRAFFIC, Fixed(fault=fault), f=2, iterations=4)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: SACO(rho=1.5), r"saco\.rho is 1\.5; it must be a number.*at most 1"),
        (lambda: SACO(ants=2.5), r"saco\.ants is 2\.5; it must be a whole number"),
        (lambda: SACO(beta=float("nan")), r"saco\.beta is nan"),
        (lambda: PACO(q0=2), r"paco\.q0 is 2"),
        (lambda: MIACO(imigrants=2), 'did you mean "immigrants"'),
        (lambda: MIACO(immigrants=11), "immigrants is 11, more than miaco.short_memory"),
        (lambda: CyclicTraffic(scattered(5), m=1.5), r"m is 1\.5"),
        (lambda: CyclicTraffic(scattered(5), levels=["rush"]), '"rush"; it must be one of low'),
        (lambda: CyclicTraffic(scattered(5), lower=6), "lower is 6, more than"),
        (lambda: CyclicTraffic("eil76"), "load_instance"),
        (lambda: solve(TRAFFIC, MIACO, f=1, iterations=1), r"such as MIACO\(\)"),
        (lambda: solve(TRAFFIC, MIACO(), f=0, iterations=1), "f is 0"),
        (lambda: solve(TRAFFIC, MIACO(), f=1, iterations=1, seed=-1), "seed is -1"),
    ],
)
def test_a_bad_value_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_label_shows_what_differs_from_the_defaults():
    assert MIACO(immigrants=4, beta=5).label == "miaco"
    assert MIACO(immigrants=2).label == "miaco(immigrants=2)"
    assert CyclicTraffic(scattered(5), m=0.5, seed=3).label == "cyclic_traffic(seed=3)"
