"""The outcome of one run, and its measures."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class BestTour(NamedTuple):
    """A run's best tour for a `state`, which goes by the first period that meets it."""

    state: int
    cities: NDArray[np.uint32]
    legs: NDArray[np.float64]  # from each city to the next


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """`trace` is b(t), the best cost since the last change, and `best_tour` the last period's.

    `f` is the length of a period. `seconds` is the CPU time of the algorithm, with its threads and
    child processes and without compilation. `diversity` is the mean over iterations and pairs of
    ants of 1 - shared edges / n, if it was asked for. `positions` are the last period's cities, if
    they were replaced. `tours` has the best of each state, if they were asked for.
    """

    trace: NDArray[np.float64]
    best_tour: NDArray[np.int64]
    f: int
    seconds: float
    diversity: float | None = None
    positions: NDArray[np.float64] | None = None
    tours: tuple[BestTour, ...] = ()

    @property
    def offline_performance(self) -> float:
        """The mean of b over iterations (Eq. 3)."""
        return float(self.trace.mean())

    @property
    def best_before_change(self) -> float:
        """The mean of b at each period's last iteration."""
        return float(np.append(self.trace[self.f - 1 : -1 : self.f], self.trace[-1]).mean())

    @property
    def robustness(self) -> float | None:
        """The mean over changes of min(1, b before / b one iteration after), if any."""
        before, after = self.trace[self.f - 1 : -1 : self.f], self.trace[self.f :: self.f]
        if not len(after):
            return None
        return float(np.divide(before, after, out=np.ones(len(after)), where=before < after).mean())
