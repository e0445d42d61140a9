"""The outcome of one run."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.plots import plot_steps

Array = NDArray[np.float64]


class BestTour(NamedTuple):
    """A run's best tour for a `state`, which goes by the first period that meets it."""

    state: int
    cities: NDArray[np.uint32]
    legs: Array  # from each city to the next
    demands: Array | None = None  # of each
    cost: float = 0.0  # with any service


class Period(NamedTuple):
    """A period's part of the `trace`, with the budget since the change at which each cost was
    `reached`, and the period's `length`."""

    trace: Array
    reached: Array
    length: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """`trace` is b, the best cost since the last change, and `best_tour` the last period's.

    The trace has a step for each iteration. In another `f_unit`, `ends` says how much was spent at
    the end of each step. `f` is the length of a period. `seconds` is the CPU time of the algorithm,
    with its threads and child processes and without compilation.

    `series` has what was recorded after each iteration, by name. In another unit, `series_ends`
    has what was spent by then. `diversity` is the mean over pairs of ants of 1 - shared edges / n,
    if it was recorded; `diversity_trace` has it for each step. `missed_changes` is the share that
    detectors did not notice. In a report, `optima` has the best known cost of each period.

    With vehicles, the depot begins each route of `best_tour`, and `loads` has what each carries.

    `positions` are the last period's cities, if they were replaced. `tours` has the best of each
    state, if they were asked for. `moved` names the parameters that an ant algorithm has set in
    mid-run.
    """

    trace: Array
    best_tour: NDArray[np.int64]
    f: int
    seconds: float
    f_unit: str = "iterations"
    ends: Array | None = None
    series: Mapping[str, Array] = field(default_factory=dict)
    series_ends: Mapping[str, Array] = field(default_factory=dict)
    diversity: float | None = None
    diversity_trace: Array | None = None
    missed_changes: float | None = None
    optima: Array | None = None
    lower_bounds: Array | None = None  # of the optima
    loads: Array | None = None
    positions: Array | None = None
    tours: tuple[BestTour, ...] = ()
    moved: tuple[str, ...] = ()
    is_disturbed: bool = False  # recording led the algorithm another way, so the series do not fit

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

    @property
    def periods(self) -> list[Period]:
        """The run, parted at its changes."""
        parts = (np.split(own, self._firsts[1:]) for own in (self.trace, self._reached))
        return list(map(Period, *parts, self._lengths.tolist()))

    def plot(self, series: str | None = None, ax: Any = None) -> Any:
        """Draw the trace or one of the `series` over time, and return matplotlib's `Axes`."""
        if series is None:
            return plot_steps(ax, self.trace, self._ends, self.f, self.f_unit, "Tour cost")
        if series not in self.series:
            has = ", ".join(self.series) or "none; ask for it with record=[...]"
            raise InputError(f'this run has no series "{series}". It has {has}')
        values = self.series[series]
        ends = self.series_ends.get(series, np.arange(1.0, len(values) + 1))
        return plot_steps(ax, values, ends, self.f, self.f_unit, series)

    def mean_of(self, values: Array) -> float:
        """Average a value for each step over the budget."""
        if self.ends is None:
            return float(values.mean())
        # Equal steps then give the plain mean, to the last bit.
        return float(np.average(values, weights=self._widths / self._widths.max()))

    def with_series(self, series: Mapping[str, Array], ends: Mapping[str, Array]) -> Self:
        """Return the run with these series, and with the measure that one of them gives."""
        run = replace(self, series=series, series_ends=ends)
        if (spreads := series.get("diversity")) is None or self.diversity is not None:
            return run
        if self.ends is not None:  # the mean over each step of the trace
            marks = np.r_[0, ends["diversity"]]
            sums = np.r_[0, np.cumsum(np.diff(marks) * spreads)]
            within = np.diff(np.interp(np.r_[0, self.ends], marks, sums))
            spreads = within / np.maximum(self._widths, 1e-300)
        return replace(run, diversity=self.mean_of(spreads), diversity_trace=spreads)

    @cached_property
    def _ends(self) -> Array:
        return np.arange(1.0, len(self.trace) + 1) if self.ends is None else self.ends

    @cached_property
    def _widths(self) -> Array:
        return np.diff(self._ends, prepend=0)

    @cached_property
    def _lasts(self) -> NDArray[np.intp]:
        """The position in the trace of each period's last step."""
        if self.ends is None:
            last = len(self.trace) - 1
            return np.append(np.arange(self.f - 1, last, self.f), last)
        return np.searchsorted(self.ends, np.arange(self.f, self.ends[-1] + 1, self.f))

    @cached_property
    def _firsts(self) -> NDArray[np.intp]:
        return np.append(0, self._lasts[:-1] + 1)

    @cached_property
    def _lengths(self) -> Array:
        return np.diff(self._ends[self._lasts], prepend=0)

    @cached_property
    def _reached(self) -> Array:
        """An iteration's cost is known at its end, but the clock's steps begin with a find."""
        known = np.r_[0, self._ends[:-1]] if self.f_unit == "milliseconds" else self._ends
        return known - self._by_step(self.f * np.arange(len(self._lasts)))

    @property
    def _after_changes(self) -> slice:
        """The periods that follow a change. One that is cut short counts only if it is alone."""
        return slice(1, -1 if len(self._lasts) > 2 and self._lengths[-1] < self.f else None)

    def _by_step(self, of_periods: NDArray[Any]) -> NDArray[Any]:
        return of_periods.repeat(self._lasts - self._firsts + 1)
