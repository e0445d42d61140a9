"""The trials of a user's algorithm."""

import warnings
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core import Instance, ProtocolError, Run, Timetable, solve
from antjam.core.algorithms.algorithm import Algorithm, can_solve, has_own_series, has_population
from antjam.core.budgets.counts import refusal_of
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.environments import DBGP, CyclicTraffic, Environment, Landscape, NodeChanges
from antjam.core.errors import InputWarning
from antjam.core.problems import PROBLEMS
from antjam.core.searcher import TOLERANCE
from antjam.core.solve import series_of
from antjam.core.trips import Trip
from antjam.orchestration.check.trials import Trial, Trials, customers, one_way, scattered, shipped

F, ITERATIONS = 4, 22  # a state recurs, and the last period is cut short
FEW_CITIES = 7


class AlgorithmTrials(Trials):
    axis = "algorithms"

    @cached_property
    def _usual(self) -> Environment:
        """The first of the problems that it knows."""
        return next(own[0] for name, own in _samples().items() if can_solve(self._make(), name))

    def outcome(self, seed: int = 0) -> NDArray[np.float64]:
        run = self._solve(self._usual, seed)
        return np.append(run.trace, run.best_tour)

    def _trials(self) -> Iterator[Trial]:
        yield Trial("valid tours and true costs", partial(self._solve, self._usual))
        yield Trial("the same result for the same seed", self._repeat)
        if has_population(self.cls):
            yield Trial("the same result when diversity is measured", self._measure)
        if has_own_series(self._make()):
            yield Trial("series that change no result", self._observe, optional=True)
        if not refusal_of(self._make(), self._usual):
            yield Trial("a count of evaluations", self._count)
        for name in (name for name in list(PROBLEMS)[1:] if can_solve(self._make(), name)):
            yield Trial(PROBLEMS[name].noun, partial(self._try_problem, name))
        if not can_solve(self._make(), "tour"):
            return
        yield Trial(
            f"{FEW_CITIES} cities, with a tour behind each cost", self._audit, optional=True
        )
        for title, environment in {
            "asymmetric costs": _traffic(one_way()),
            "zero costs": _traffic(scattered(twins=True)),
            "replaced cities": NodeChanges(instance=scattered(), m=0.25),
        }.items():
            yield Trial(title, partial(self._solve, environment), optional=True)

    def _count(self) -> None:
        solve(self._usual, self._make(), f=100, f_unit="evaluations", periods=3)

    def _try_problem(self, name: str) -> str | None:
        """Only a warning for one that has inherited its claim, as it may be older than that."""
        try:
            for environment in _samples()[name]:
                self._solve(environment)
        except Exception as error:
            if not is_ours(next(base for base in self.cls.__mro__ if "problems" in vars(base))):
                raise
            return f"it cannot take {PROBLEMS[name].noun}: {self.plugin.explain(error)}"
        return None

    def _repeat(self) -> str | None:
        first, other, again = map(self.outcome, (0, 1, 0))
        if not np.array_equal(first, again):
            raise ProtocolError(
                "the seed does not fix the result; draw only from a generator that start() makes "
                "from its seed, and keep no state in the class or the module"
            )
        if np.array_equal(first, other):
            return "seeds 0 and 1 give the same result; if it draws at random, use start()'s seed"
        return None

    def _measure(self) -> None:
        if self._solve(self._usual, diversity=True).is_disturbed:
            raise ProtocolError(
                "the trace changes if search() is called for one iteration at a time; "
                "keep counters and the best tour in attributes"
            )

    def _observe(self) -> str | None:
        """Only warnings, as a plug-in for antjam 1.1 may have an `observe` for something else."""
        environment = self._usual
        try:
            run = self._solve(environment, record=sorted(series_of(self._make(), environment)))
        except ProtocolError as error:
            return str(error)
        return "recording its series leads it another way" if run.is_disturbed else None

    def _audit(self) -> None:
        """Look up every cost of the trace among all tours; `solve` sees only each period's last."""
        environment = _traffic(scattered(FEW_CITIES))
        tours = np.array(list(permutations(range(FEW_CITIES))))
        for iteration, cost in enumerate(self._solve(environment).trace):
            costs = environment.costs(iteration // F)[tours, np.roll(tours, -1, axis=1)].sum(axis=1)
            if not np.isclose(costs, cost, rtol=TOLERANCE, atol=0).any():
                raise ProtocolError(
                    f"false cost: iteration {iteration} reports {cost}, which no tour costs then"
                )

    def _make(self) -> Algorithm:
        return shipped(self.cls())

    def _solve(self, environment: Environment, seed: int = 0, **asked: Any) -> Run:
        watched, algorithm = _Watched(instance=environment.instance), self._make()
        watched.watch(environment)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".* goes another way", InputWarning)
                return solve(watched, algorithm, f=F, iterations=ITERATIONS, seed=seed, **asked)
        finally:  # changed costs are the cause of any false cost that they lead to
            watched.verify()


class _Watched(Environment):
    """Hands out another environment's costs, and notices if they are written to."""

    uses_m = False

    def watch(self, inner: Environment) -> None:
        self._inner = inner
        self._seen: list[tuple[Landscape, NDArray[np.float64]]] = []

    def landscape(self, period: int) -> Landscape:
        unshared = self._inner.landscape(period).unshared()
        self._seen.append((unshared, unshared.matrix().copy()))
        return unshared

    def verify(self) -> None:
        for period, (landscape, before) in enumerate(self._seen):
            if not np.array_equal(landscape.matrix(), before):
                raise ProtocolError(
                    f"costs changed in place in period {period}; other runs share "
                    "landscape.matrix(), so work on a copy"
                )


class _Hours(Environment):
    """Like `departures`, without a file."""

    uses_m = False

    def landscape(self, period: int) -> Landscape:
        usual = self.instance.distances()
        times = usual * np.random.default_rng(0).uniform(1, 3, (6, *usual.shape))
        return Trip(Timetable(times, slot=2000), 500 * period, None, None, 10).landscape


def _samples() -> dict[str, list[Environment]]:
    return {
        "tour": [_traffic(scattered())],
        "vehicles": [
            kind(instance=customers(), m=0.5) for kind in (CyclicTraffic, DBGP, NodeChanges)
        ],
        "timed": [_Hours(instance=scattered())],
    }


def _traffic(instance: Instance) -> Environment:
    return CyclicTraffic(instance=instance, m=0.5)
