"""The one loop over periods: tell of the change, search, verify, record."""

import copy
from collections.abc import Hashable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import numpy as np

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import has_population
from antjam.core.colony.parts.tours import common_edges
from antjam.core.environments import Environment, Landscape
from antjam.core.environments.costs import leg_costs
from antjam.core.environments.environment import SEED
from antjam.core.errors import InputError
from antjam.core.fingerprint import is_ours
from antjam.core.parameters import Parameter
from antjam.core.run import BestTour, Run
from antjam.core.stopwatch import Stopwatch
from antjam.core.verify import as_tour, verified

MAX_ITERATIONS = 10_000_000

# Measuring calls `search` for each iteration, which costs up to 0.1 ms a call. Where that would
# show, the run is timed once more, unmeasured.
_SHORT_ITERATION = 0.01

_COUNT = Parameter(1, (int,), bounds={"at_least": 1, "at_most": MAX_ITERATIONS})


def solve(
    environment: Environment,
    algorithm: Algorithm,
    *,
    f: int,
    iterations: int,
    seed: int = 0,
    diversity: bool = False,
    tours: bool = False,
) -> Run:
    """Run an algorithm for `iterations`, in an environment that changes after every `f` of them.

    The same arguments give the same bits, and neither object is changed. A static environment
    (m = 0) never changes, whatever `f` is.
    """
    for given, kind, example in [
        (environment, Environment, "CyclicTraffic(instance, m=0.25)"),
        (algorithm, Algorithm, "MIACO()"),
    ]:
        if not isinstance(given, kind):
            raise InputError(f"solve needs an {kind.__name__} such as {example}, not {given!r}")
    f, iterations = _COUNT.check("f", f), _COUNT.check("iterations", iterations)
    seed = SEED.check("seed", seed)
    if environment.static:
        f = iterations

    once = partial(_run, environment, algorithm, f, iterations, seed)
    if not (diversity and has_population(type(algorithm))):
        return once(tours=tours)
    spreads: list[float] = []
    run = once(spreads, tours=tours)
    if run.seconds < _SHORT_ITERATION * iterations:
        run = replace(run, seconds=once().seconds)
    return replace(run, diversity=float(np.mean(spreads)))


def _run(
    environment: Environment,
    algorithm: Algorithm,
    f: int,
    iterations: int,
    seed: int,
    spreads: list[float] | None = None,
    *,
    tours: bool = False,
) -> Run:
    """Go through the periods. Given `spreads`, add each iteration's diversity to them."""
    trace = np.full(iterations, np.nan)
    kept: dict[Hashable, BestTour] = {}
    environment, algorithm = copy.copy(environment), copy.deepcopy(algorithm)
    with Stopwatch(helpers=not is_ours(type(algorithm))) as stopwatch:
        for period, first in enumerate(range(0, iterations, f)):
            with nullcontext() if is_ours(type(environment)) else stopwatch.without_helpers():
                landscape = environment.landscape(period)
            with stopwatch.running():
                if period == 0:
                    algorithm.start(landscape, seed)
                else:
                    algorithm.change(landscape)

            place = f"algorithm {algorithm.name}, period {period}"
            stretch = trace[first : first + f]
            for piece in [stretch] if spreads is None else stretch[:, None]:
                with stopwatch.running():
                    tour = algorithm.search(piece)
                if spreads is not None:
                    spreads.append(_diversity(algorithm, landscape, place))
            best_tour = verified(tour, stretch, landscape, place)
            if tours:
                found = BestTour(period, best_tour, leg_costs(landscape.costs, best_tour))
                known = kept.setdefault(state := landscape.state, found)
                if found.legs.sum() < known.legs.sum():
                    kept[state] = found._replace(state=known.state)

    return Run(
        trace=trace,
        best_tour=best_tour.astype(np.int64),
        f=f,
        seconds=stopwatch.seconds,
        positions=environment.positions(period),
        tours=tuple(kept.values()),
    )


def _diversity(algorithm: Algorithm, landscape: Landscape, place: str) -> float:
    rows = np.asarray(algorithm.population())
    tours = np.array([as_tour(row, landscape.size, f"{place}, population") for row in rows])
    shared = [
        common_edges(tours[:ant], tours[ant], landscape.symmetric) for ant in range(1, len(tours))
    ]
    return 1 - np.concatenate(shared).mean() / landscape.size if shared else 0.0
