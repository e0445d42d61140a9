"""The best tour that each algorithm found for each state."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from antjam.core.instances.fleet import loads_of
from antjam.core.problems import PROBLEMS


class Route(NamedTuple):
    """`legs[i]` is the cost from `cities[i]` to the next city, and the last leg closes the tour."""

    cost: float
    seed: int
    cities: NDArray[np.int32]
    legs: NDArray[np.float64]
    has_own_cities: bool  # unless the environment replaces them
    demands: NDArray[np.float64] | None = None  # at each step, if there are vehicles

    @property
    def loads(self) -> list[float] | None:
        return None if self.demands is None else loads_of(self.cities, self.demands).tolist()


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
        for number, steps in enumerate(np.split(np.arange(len(row["cities"])), cuts)):
            at = np.roll(steps, -problem.start_of(row["cities"][steps]))
            state = row["states"].item(number)
            legs, demands = row["legs"][at], None if row["demands"] is None else row["demands"][at]
            cost = float(legs.sum() if row["costs"] is None else row["costs"][number])
            route = Route(cost, seed, row["cities"][at], legs, not row["replaced"], demands)
            if state not in own or route[:2] < own[state][:2]:
                own[state] = route
    return {setup: dict(sorted(routes.items())) for setup, routes in best.items()}
