"""The one loop over periods: each gets its costs and its share of the budget."""

import warnings
from collections.abc import Hashable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import count, cycle, islice

import numpy as np

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import has_population
from antjam.core.budgets import BUDGETS
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.environments import CyclicTraffic, Environment, Landscape
from antjam.core.environments.environment import SEED
from antjam.core.errors import InputError, InputWarning
from antjam.core.instances.fleet import loads_of
from antjam.core.parameters import Parameter
from antjam.core.recorder import Recorder
from antjam.core.run import BestTour, Run
from antjam.core.searcher import Searcher
from antjam.core.stopwatch import Stopwatch

MAX_ITERATIONS = 10_000_000  # or of any other unit
PERIODS = 25

# Recording calls `search` for each iteration, which costs up to 0.1 ms a call. Where that would
# show, or could lead a plug-in another way, the run is made once more without it.
_SHORT_ITERATION = 0.01
_DISTURBED = (
    "{} goes another way while it is recorded, so its series do not belong to its results. Let "
    "search do the same for one iteration at a time as for many, and let observe change nothing"
)

_COUNT = Parameter(1, (int,), bounds={"at_least": 1, "at_most": MAX_ITERATIONS})
_NAMES = Parameter((), (str,), is_list=True)
_UNIT = Parameter("iterations", (str,), choices=tuple(BUDGETS))

_warmed_up: set[tuple[type, type]] = set()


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
    record: Sequence[str] = (),
) -> Run:
    """Run an algorithm in an environment that changes after every `f` of `f_unit`.

    The run lasts so many `iterations`, or else `periods`, which are 25 unless set. The same
    arguments give the same bits, except in milliseconds, and neither object is changed. A static
    environment (m = 0) never changes, whatever `f` is.

    `record` names the series to keep in `run.series`; one that the algorithm lacks is left out.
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
    own = _NAMES.check("record", () if record is None else record)
    names = [*own, *["diversity"] * (diversity and has_population(type(algorithm)))]
    if not names:
        return once()
    recorded = once(recorder := Recorder(names, observes=bool(own)))
    if budget.is_exact and is_ours(type(algorithm)):
        is_short = recorded.seconds < _SHORT_ITERATION * len(recorded.trace)
        run = replace(recorded, seconds=once().seconds) if is_short else recorded
    else:
        run = once()
        if budget.is_exact and not np.array_equal(run.trace, recorded.trace):
            warnings.warn(_DISTURBED.format(algorithm.name), InputWarning, stacklevel=2)
            # The result of diversity=true has always been that of the recorded run.
            run = replace(recorded if diversity else run, seconds=run.seconds, is_disturbed=True)
    series, ends = recorder.series, np.array(recorder.ends)
    return run.with_series(series, {} if run.ends is None else dict.fromkeys(series, ends))


def series_of(algorithm: Algorithm, environment: Environment | None = None) -> set[str]:
    """Name the built-in series; with an environment, also those that a short trial shows."""
    if environment is None:
        return set(Searcher(algorithm, 0, Stopwatch()).gauges())
    _run(environment, algorithm, "iterations", 2, 4, 0, recorder := Recorder((), observes=True))
    return recorder.seen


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
    recorder: Recorder | None = None,
    *,
    tours: bool = False,
) -> Run:
    environment, f = environment._for_a_run(), length if environment.static else f
    costs, ends = [], []
    kept: dict[Hashable, BestTour] = {}
    stopwatch = Stopwatch(helpers=not is_ours(type(algorithm)))
    aside = nullcontext if is_ours(type(environment)) else stopwatch.without_helpers
    searcher = Searcher(algorithm, seed, stopwatch, recorder)
    searcher.set_pace(metered=f_unit != "iterations")
    budget, landscapes = BUDGETS[f_unit](searcher), _landscapes(environment)
    with stopwatch:
        for period, first in enumerate(range(0, length, f)):
            with aside():
                landscape = next(landscapes)
            searcher.limits[f_unit] = end = min(first + f, length)
            scores, until, tour = budget.spend(period, landscape, end)
            costs.append(scores)
            ends.append(until)
            if tours:
                legs = landscape.problem.legs(landscape.costs, tour)
                found = BestTour(
                    period, tour, legs, landscape.problem.demands(tour), landscape.tour_cost(tour)
                )
                known = kept.setdefault(state := landscape.state, found)
                if found.legs.sum() < known.legs.sum():
                    kept[state] = found._replace(state=known.state)

    demands = landscape.problem.demands(tour)
    return Run(
        trace=np.concatenate(costs),
        ends=None if f_unit == "iterations" else np.concatenate(ends, dtype=float),
        best_tour=tour.astype(np.int64),
        loads=None if demands is None else loads_of(tour, demands),
        f=f,
        f_unit=f_unit,
        missed_changes=searcher.detectors.missed_share if searcher.detectors else None,
        seconds=stopwatch.seconds,
        positions=environment.positions(period),
        tours=tuple(kept.values()),
        moved=tuple(sorted(searcher.moved)),
    )


def _landscapes(environment: Environment) -> Iterator[Landscape]:
    """Yield each period's in turn. Those of our own ring are built once."""
    each = map(environment._posed, count())
    if type(environment) is CyclicTraffic:
        return cycle(islice(each, len(environment.levels)))
    return each
