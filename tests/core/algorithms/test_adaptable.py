"""A parameter has one value, wherever it is set."""

import numpy as np
import pytest

from antjam.core import InputError, parameter, solve
from antjam.core.algorithms import ALGORITHMS, MIACO, PACO, SACO, AdaptiveSACO, Memetic
from antjam.core.environments import CyclicTraffic, NodeChanges, RandomTraffic
from antjam.core.errors import InputWarning
from tests.core.algorithms.test_rules import SIZE, iterations
from tests.core.samples import dense, edges, off_diagonal, scattered, started, step

TRAFFIC = RandomTraffic(scattered(60), m=0.5)
OTHER = {
    **{"alpha": 2, "beta": 1.5, "q0": 0.5, "zero_cost": 0.1, "rho": 0.9, "p_best": 0.5, "xi": 0.4},
    **{"best_every": 2, "restart_after": 2, "tau_max": 9, "tau_init": "nearest_neighbour"},
    **{"immigrants": 2, "random_inversion": 0.9, "most_inversions": 1, "share": "improved"},
    **{"neighbours": 3, "kicks": 0, "kicks_per_gain": 0, "kick_reach": 3, "sigma": 0.1},
}
FIXED = {
    **{"ants": 12, "candidates": 9, "tau_start": 2, "short_memory": 4, "long_memory": 2},
    **{"fill_first": False, "depth": 3, "colonies": 3},
}
LATER = {"local_search", "restart", "mutation", "swap_chance", "elite_lags"}
LATER |= {"detectors", "ant_iterations", "bridges", "mates", "ruins", "removals", "heat"}
APART = {(Memetic, "most_inversions"), (AdaptiveSACO, "rho")}  # which moves by itself


def trace(algorithm, environment=TRAFFIC):
    return solve(environment, algorithm, f=4, periods=4).trace.tolist()


def setting(kind, **values):
    class Setting(kind):
        def search(self, trace):
            for name, value in values.items():
                setattr(self, name, value)
            return super().search(trace)

    return Setting


@pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
def test_a_parameter_that_is_set_before_the_first_iteration_is_as_if_given(kind):
    plain, differing = trace(kind()), 0
    for name, default in kind().parameters().items():
        if name in FIXED or name in LATER or (kind, name) in APART:
            continue
        value = OTHER.get(name, not default)
        given = kind(**{name: value})

        class Given(kind):  # with the first trails of the defaults
            def start(self, landscape, seed):
                super().start(landscape, seed)
                theirs = started(kind(), TRAFFIC)
                for one, other in zip(*(getattr(a, "members", [a]) for a in (self, theirs))):  # noqa: B905
                    one.trails.trail[:] = one.trails.state["base"] = other.trails.state["base"]

        moved = trace(setting(kind, **{name: value})())
        assert moved == trace(Given(**given.changed())), name
        differing += moved != plain
    assert differing >= 3


def test_a_new_rate_of_evaporation_holds_from_the_next_iteration():
    saco, p = SACO(best_every=0, restart_on_stagnation=False), 0.05 ** (1 / SIZE)
    expected, rates = None, iter([0.9, 0.05, 0.5] * 4)
    for _, tours, lengths, best in iterations(saco, CyclicTraffic(scattered(SIZE), m=0.5), 5, 12):
        unit, rho = saco.params.unit, saco.rho
        expected = (1 - rho) * (5 if expected is None else expected)
        highest = unit / (rho * best[0])
        expected = expected + edges(tours[0], True) * unit / lengths[0]
        expected = expected.clip(highest * (1 - p) / (p * 10.5), highest)
        np.testing.assert_allclose(dense(saco.trails), off_diagonal(expected), rtol=1e-4)
        saco.rho = next(rates)


def test_adaptive_evaporation_goes_on_from_a_rate_that_is_set():
    run = solve(TRAFFIC, setting(AdaptiveSACO, rho=0.9)(), f=1, periods=3, record=["rho"])
    assert abs(run.series["rho"] - 0.9) == pytest.approx([0.001] * 3)


def test_a_new_beta_keeps_the_trails_and_steers_the_next_ants():
    saco = started(SACO(alpha=0, beta=0), TRAFFIC)
    step(saco)
    before, blind = dense(saco.trails), saco.colony.costs.min()
    saco.beta = 10
    assert (dense(saco.trails) == before).all()
    step(saco)
    assert saco.colony.costs.max() < blind


@pytest.mark.parametrize("kind", ALGORITHMS.values(), ids=ALGORITHMS)
def test_a_parameter_that_sizes_or_begins_a_run_cannot_change(kind):
    for name in FIXED.keys() & kind.declared():
        with pytest.raises(InputError, match=rf"setting\.{name} cannot change in mid-run.*start"):
            trace(setting(kind, **{name: FIXED[name]})())
        assert trace(setting(kind, **{name: getattr(kind(), name)})()) == trace(kind())


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [
        (SACO, {"rho": 1.5}, r"setting\.rho is 1\.5; it must be a number.*at most 1"),
        (SACO, {"q0": np.nan}, r"setting\.q0 is nan"),
        (MIACO, {"immigrants": 11}, "immigrants is 11, more than setting.short_memory"),
    ],
)
def test_a_bad_value_is_refused_wherever_it_is_set(kind, values, message):
    class Setting(kind):
        def start(self, landscape, seed):
            vars(self).update(values)
            super().start(landscape, seed)

    outside = setting(kind)()
    vars(outside).update(values)
    for algorithm in (setting(kind, **values)(), Setting(), outside):
        with pytest.raises(InputError, match=message):
            trace(algorithm)


def test_two_values_may_pass_through_a_pair_that_does_not_fit():
    assert trace(setting(PACO, tau_init=2, tau_max=3)()) != trace(PACO())


def test_start_may_set_any_parameter_also_when_it_is_called_again():
    class Growing(SACO):
        def start(self, landscape, seed):
            self.ants, self.rho, self.restart_after = self.ants + 1, 0.5, 100.5
            super().start(landscape, seed)
            sizes.append(len(self.colony.tours))

        def change(self, landscape):
            self.start(landscape, 0)

    sizes = []
    assert trace(Growing())[:4] == trace(SACO(ants=26, rho=0.5))[:4]
    assert sizes == [26, 27, 28, 29]


def test_a_plug_in_s_own_parameter_reaches_params_and_may_hold_anything():
    class Cooling(Memetic):
        heat: int = parameter(8, at_least=4)
        bridges: float = 0.5

        def search(self, trace):
            self.params.kicks = 0.0
            self.heat = [self.heat] if len(seen) == 3 else self.heat / 4
            seen.append((getattr(self.params, "heat", None), self.params.bridges))
            return Memetic.search(plain, trace)

        def start(self, landscape, seed):
            super().start(landscape, seed)
            plain.start(landscape, seed)

        def change(self, landscape):
            assert self.params.kicks == 0
            plain.change(landscape)

    seen, plain = [], Memetic()
    assert solve(TRAFFIC, Cooling(), f=1, periods=4).moved == ("heat",)
    assert seen == [(2, 0.5), (0.5, 0.5), (0.125, 0.5), (None, 0.5)]


def test_a_run_names_what_moved_also_across_restarts():
    assert solve(TRAFFIC, setting(SACO, rho=0.9, q0=0)(restart=True), f=1).moved == ("rho",)


@pytest.mark.parametrize(
    ("name", "value"), [("local_search", "2opt"), ("restart", True), ("mutation", "swap")]
)
def test_an_attribute_that_is_set_before_a_run_is_as_if_given(name, value):
    algorithm = started(MIACO(), TRAFFIC) if name == "restart" else MIACO()
    vars(algorithm)[name] = value
    assert trace(algorithm) == trace(MIACO(**{name: value})) != trace(MIACO())
    vars(algorithm)[name] = "4opt"
    with pytest.raises(InputError, match=f'miaco.{name} is "4opt"'):
        trace(algorithm)


def test_an_environment_s_attribute_is_as_if_given_too():
    environment, given = (NodeChanges(scattered(20), m=0.5, change_first=c) for c in (False, True))
    environment.change_first = True
    assert (environment.costs(0) == given.costs(0)).all()
    assert trace(PACO(), environment) == trace(PACO(), given)
    environment.m = 2
    with pytest.raises(InputError, match="m is 2"):
        trace(PACO(), environment)


def test_a_name_that_is_read_once_says_so_when_it_is_set_later():
    with pytest.warns(InputWarning, match="sets local_search in a run.* keeps none"):
        assert trace(setting(SACO, local_search="2opt")()) == trace(SACO())
