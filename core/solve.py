"""The one loop over periods: each gets its costs and its share of the budget."""

import copy
from collections.abc import Hashable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import count, cycle, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import has_population
from antjam.core.budgets import BUDGETS
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.environments import CyclicTraffic, Environment, Landscape
from antjam.core.environments.environment import SEED
from antjam.core.errors import InputError
from antjam.core.parameters import Parameter
from antjam.core.run import BestTour, Run
from antjam.core.searcher import Searcher
from antjam.core.stopwatch import Stopwatch

MAX_ITERATIONS = 10_000_000  # or of any other unit
PERIODS = 25

# Measuring calls `search` for each iteration, which costs up to 0.1 ms a call. Where that would
# show, the run is made once more, unmeasured.
_SHORT_ITERATION = 0.01

_COUNT = Parameter(1, (int,), bounds={"at_least": 1, "at_most": MAX_ITERATIONS})
_UNIT = Parameter("iterations", (str,), choices=tuple(BUDGETS))

_warmed_up: set[tuple[type, type]] = set()


class _Diversity(NamedTuple):
    values: list[float]
    marks: list[float]  # what was spent after each


def solve(
    environment: Environment,
    algorithm: Algorithm,
    *,
    f: int,
    iterations: int | None = None,
    seed: int = 0,
    diversity: bool = False,
    tours: bool = False,
    f_unit: str = "iterations",
    periods: int | None = None,
) -> Run:
    """Run an algorithm in an environment that changes after every `f` of `f_unit`.

    The run lasts so many `iterations`, or else `periods`, which are 25 unless set. The same
    arguments give the same bits, except in milliseconds, and neither object is changed. A static
    environment (m = 0) never changes, whatever `f` is.
    """
    for given, kind, example in [
        (environment, Environment, "CyclicTraffic(instance, m=0.25)"),
        (algorithm, Algorithm, "MIACO()"),
    ]:
        if not isinstance(given, kind):
            raise InputError(f"solve needs an {kind.__name__} such as {example}, not {given!r}")
    f, f_unit, seed = _COUNT.check("f", f), _UNIT.check("f_unit", f_unit), SEED.check("seed", seed)
    length = _length(f, f_unit, iterations, periods)
    budget = BUDGETS[f_unit]
    if not budget.is_exact:
        _warm_up(environment, algorithm, seed)

    once = partial(_run, environment, algorithm, f_unit, f, length, seed, tours=tours)
    if not (diversity and has_population(type(algorithm))):
        return once()[0]
    run, measured = once(diversity=True)
    if not budget.is_exact:
        run, _ = once()
    elif run.seconds < _SHORT_ITERATION * len(measured.values):
        run = replace(run, seconds=once()[0].seconds)
    spreads = _at_steps(measured, run)
    return replace(run, diversity=run.mean_of(spreads), diversity_trace=spreads)


def _length(f: int, f_unit: str, iterations: int | None, periods: int | None) -> int:
    if iterations is None:
        periods = _COUNT.check("periods", PERIODS if periods is None else periods)
        return _COUNT.check("periods * f", periods * f)
    if periods is not None or f_unit != "iterations":
        other = f"periods is {periods}" if periods is not None else f"f_unit is {f_unit}"
        raise InputError(f"iterations is {iterations}, but {other}; give the length as periods")
    return _COUNT.check("iterations", iterations)


def _warm_up(environment: Environment, algorithm: Algorithm, seed: int) -> None:
    """A process's first run also pays for imports and types, which the clock must not see."""
    if (kinds := (type(environment), type(algorithm))) not in _warmed_up:
        _run(environment, algorithm, "iterations", 1, 2, seed)
        _warmed_up.add(kinds)


def _run(
    environment: Environment,
    algorithm: Algorithm,
    f_unit: str,
    f: int,
    length: int,
    seed: int,
    *,
    diversity: bool = False,
    tours: bool = False,
) -> tuple[Run, _Diversity]:
    environment, f = environment._for_a_run(), length if environment.static else f
    costs, ends = [], []
    kept: dict[Hashable, BestTour] = {}
    stopwatch = Stopwatch(helpers=not is_ours(type(algorithm)))
    aside = nullcontext if is_ours(type(environment)) else stopwatch.without_helpers
    algorithm = copy.copy(algorithm)
    algorithm._is_metered = f_unit != "iterations"
    searcher = Searcher(algorithm, seed, stopwatch, diversity=diversity)
    budget, landscapes = BUDGETS[f_unit](searcher), _landscapes(environment)
    with stopwatch:
        for period, first in enumerate(range(0, length, f)):
            with aside():
                landscape = next(landscapes)
            landscape.problem = environment._problem_kind
            scores, until, tour = budget.spend(period, landscape, min(first + f, length))
            costs.append(scores)
            ends.append(until)
            if tours:
                found = BestTour(period, tour, landscape.problem.legs(landscape.costs, tour))
                known = kept.setdefault(state := landscape.state, found)
                if found.legs.sum() < known.legs.sum():
                    kept[state] = found._replace(state=known.state)

    run = Run(
        trace=np.concatenate(costs),
        ends=None if f_unit == "iterations" else np.concatenate(ends, dtype=float),
        best_tour=tour.astype(np.int64),
        f=f,
        seconds=stopwatch.seconds,
        positions=environment.positions(period),
        tours=tuple(kept.values()),
        moved=tuple(sorted(searcher.moved)),
    )
    return run, _Diversity(searcher.spreads, budget.marks)


def _landscapes(environment: Environment) -> Iterator[Landscape]:
    """Yield each period's in turn. Those of our own ring are built once."""
    each = map(environment.landscape, count())
    if type(environment) is CyclicTraffic:
        return cycle(islice(each, len(environment.levels)))
    return each


def _at_steps(diversity: _Diversity, run: Run) -> NDArray[np.float64]:
    """Average the iterations' diversity over each step of a run's trace."""
    if run.ends is None:
        return np.array(diversity.values)
    marks, ends = np.r_[0, diversity.marks], np.r_[0, run.ends]
    sums = np.interp(ends, marks, np.r_[0, np.cumsum(np.diff(marks) * diversity.values)])
    return np.diff(sums) / np.maximum(np.diff(ends), 1e-300)
