"""The best tour that each algorithm found for each state."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from antjam.core.problems import PROBLEMS


class Route(NamedTuple):
    """`legs[i]` is the cost from `cities[i]` to the next city, and the last leg closes the tour."""

    cost: float
    seed: int
    cities: NDArray[np.int32]
    legs: NDArray[np.float64]
    has_own_cities: bool  # unless the environment replaces them


def best_routes(means: pd.DataFrame, rows: Iterable[dict[str, Any]]) -> dict[str, dict[int, Route]]:
    """Return each set-up's routes by state, from rows of the stored tours.

    Seeds that draw their own changes have no state in common, so there the first seed stands.
    """
    draws_anew = set(means.setup[means.environment_seed == "per_run"])
    names = dict(zip(means.setup, means.problem_name, strict=True))
    best: dict[str, dict[int, Route]] = {}
    for row in rows:
        own, seed = best.setdefault(row["setup"], {}), row["seed"]
        if row["setup"] in draws_anew and own:
            if seed > next(iter(own.values())).seed:
                continue
            own.clear()
        problem = PROBLEMS[names[row["setup"]]]
        cuts = problem.starts(row["cities"], len(row["states"]))[1:]
        parted = np.split(row["cities"], cuts), np.split(row["legs"], cuts)
        for state, cities, legs in zip(row["states"].tolist(), *parted, strict=True):
            shift = -problem.start_of(cities)
            cities, legs = np.roll(cities, shift), np.roll(legs, shift)
            route = Route(float(legs.sum()), seed, cities, legs, not row["replaced"])
            if state not in own or route[:2] < own[state][:2]:
                own[state] = route
    return {setup: dict(sorted(routes.items())) for setup, routes in best.items()}
