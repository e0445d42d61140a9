"""A colony's arrays: what an algorithm reads, and the working memory of the step."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import Band, new_band
from antjam.core.colony.step.weights import Weights, new_weights
from antjam.core.compiling.records import Record, record
from antjam.core.draws import new_random


class Colony(NamedTuple):
    """`state` has `best_cost`, the `iteration` from 1 on, the iterations since the last
    improvement as `stale`, the `best_ant` of this iteration, the `evaluations` so far, and
    `alpha`, `beta` and `q0`."""

    tours: NDArray[np.uint32]
    costs: NDArray[np.float64]
    best: NDArray[np.uint32]
    state: Record
    random: Record
    weights: Weights
    band: Band
    search: Any = None  # a `LocalSearch` for the best ant
    depot: Any = None  # a `Depot`, if there are vehicles


def new_colony(
    rows: tuple[int, ...],
    best: NDArray[np.uint32],
    ants: int,
    alpha: float,
    beta: float,
    q0: float,
    seed: int,
) -> Colony:
    """`rows` is the shape of the candidates, and `best` any solution."""
    size = rows[0]
    state = record(
        best_cost=np.inf,
        iteration=0,
        stale=0,
        best_ant=0,
        evaluations=0.0,
        alpha=alpha,
        beta=beta,
        q0=q0,
    )
    return Colony(
        np.zeros((ants, len(best)), np.uint32),
        np.zeros(ants),
        best,
        state,
        new_random(seed),
        new_weights(rows),
        new_band(size, ants),
    )
