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
    """`trace` is b, the best cost since the last change, and `best_tour` the last period's.

    The trace has a step for each iteration. In another unit, `ends` says how much was spent at
    the end of each step. `f` is the length of a period. `seconds` is the CPU time of the algorithm,
    with its threads and child processes and without compilation. `diversity` is the mean over pairs
    of ants of 1 - shared edges / n, if it was asked for; `diversity_trace` has it for each step.
    `positions` are the last period's cities, if they were replaced. `tours` has the best of each
    state, if they were asked for. `moved` names the parameters that an ant algorithm has set in
    mid-run.
    """

    trace: NDArray[np.float64]
    best_tour: NDArray[np.int64]
    f: int
    seconds: float
    ends: NDArray[np.float64] | None = None
    diversity: float | None = None
    diversity_trace: NDArray[np.float64] | None = None
    positions: NDArray[np.float64] | None = None
    tours: tuple[BestTour, ...] = ()
    moved: tuple[str, ...] = ()

    @property
    def offline_performance(self) -> float:
        """The mean of b over the budget (Eq. 3)."""
        return self.mean_of(self.trace)

    @property
    def best_before_change(self) -> float:
        """The mean of b at the end of each period."""
        return float(self.trace[self._lasts].mean())

    @property
    def robustness(self) -> float | None:
        """The mean over changes of min(1, b before / b one step after), if any."""
        before, after = self.trace[self._lasts[:-1]], self.trace[self._lasts[:-1] + 1]
        if not len(after):
            return None
        return float(np.divide(before, after, out=np.ones(len(after)), where=before < after).mean())

    def mean_of(self, values: NDArray[np.float64]) -> float:
        """Average a value for each step over the budget."""
        if self.ends is None:
            return float(values.mean())
        widths = np.diff(self.ends, prepend=0)
        # Equal steps then give the plain mean, to the last bit.
        return float(np.average(values, weights=widths / widths.max()))

    @property
    def _lasts(self) -> NDArray[np.intp]:
        return last_steps(len(self.trace), self.ends, self.f)


def last_steps(steps: int, ends: NDArray[np.float64] | None, f: int) -> NDArray[np.intp]:
    """Return the position in a trace of each period's last step."""
    if ends is None:
        return np.append(np.arange(f - 1, steps - 1, f), steps - 1)
    return np.searchsorted(ends, np.arange(f, ends[-1] + 1, f))
