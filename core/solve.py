"""The one loop over periods: tell of the change, search, verify, record."""

import copy

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import has_population
from antjam.core.colony.tours import common_edges
from antjam.core.environments import Environment, Landscape
from antjam.core.environments.environment import SEED
from antjam.core.errors import InputError
from antjam.core.jit import Stopwatch
from antjam.core.parameters import Parameter
from antjam.core.run import Run
from antjam.core.verify import as_tour, verified

MAX_ITERATIONS = 10_000_000

_COUNT = Parameter(1, (int,), bounds={"at_least": 1, "at_most": MAX_ITERATIONS})


def solve(
    environment: Environment,
    algorithm: Algorithm,
    *,
    f: int,
    iterations: int,
    seed: int = 0,
    diversity: bool = False,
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

    trace = np.full(iterations, np.nan)
    spreads: list[float] = []
    with Stopwatch() as stopwatch:
        environment, algorithm = copy.copy(environment), copy.deepcopy(algorithm)
        for period, first in enumerate(range(0, iterations, f)):
            landscape = environment.landscape(period)
            if period == 0:
                algorithm.start(landscape, seed)
            else:
                algorithm.change(landscape)

            place, stretch = (
                f"algorithm {algorithm.name}, period {period}",
                trace[first : first + f],
            )
            if diversity and has_population(type(algorithm)):
                tour = _search_and_measure(algorithm, stretch, landscape, spreads, place)
            else:
                tour = algorithm.search(stretch)
            best_tour = verified(tour, stretch, landscape, place)

    return Run(
        trace=trace,
        best_tour=best_tour.astype(np.int64),
        f=f,
        seconds=stopwatch.seconds,
        diversity=float(np.mean(spreads)) if spreads else None,
        positions=environment.positions(period),
    )


def _search_and_measure(
    algorithm: Algorithm,
    trace: NDArray[np.float64],
    landscape: Landscape,
    spreads: list[float],
    place: str,
) -> ArrayLike:
    for iteration in range(len(trace)):
        tour = algorithm.search(trace[iteration : iteration + 1])
        rows = np.asarray(algorithm.population())
        tours = np.array([as_tour(row, landscape.size, f"{place}, population") for row in rows])
        shared = [
            common_edges(tours[:ant], tours[ant], landscape.symmetric)
            for ant in range(1, len(tours))
        ]
        spreads.append(1 - np.concatenate(shared).mean() / landscape.size if shared else 0.0)
    return tour
