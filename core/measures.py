"""Measures: each gives one number for a run, by which algorithms are compared."""

from collections.abc import Sequence

import numpy as np

from antjam.core.errors import ProtocolError
from antjam.core.run import Array, Run

# One tour, summed from two starting cities, can differ by rounding.
_ROUNDING = 1e-12


class Measure:
    """Define `of`, and name the file as `statistics.measure`.

    `name` heads its column, and is the class's in lower case unless set. `title` stands in tables
    and figures. With `needs_series`, runs record those series, and a run that lacks one is not
    measured. With `needs_optima`, `run.optima` has the best known cost of each period.
    """

    name: str
    title: str
    higher_is_better = False
    needs_series: Sequence[str] = ()
    needs_optima = False

    # For ours alone.
    _absent = "its of() returned None for each, or they lack the series that it needs"
    _unit = ""  # cost, share, error or percent, if it is in proportion to one of these

    @property
    def _to_cost(self) -> int:
        """The factor that makes lower values the better ones."""
        return -1 if self.higher_is_better else 1

    def __init_subclass__(cls) -> None:
        cls.name = vars(cls).get("name", cls.__name__.lower())
        cls.title = vars(cls).get("title", str(cls.name).replace("_", " "))

    def of(self, run: Run) -> float | None:
        """Return the run's value, or None if the measure does not apply to it."""
        raise ProtocolError(f"measure {self.name} has no method of(self, run)")


class Stored(Measure):
    """An attribute of a run, and so a column of its row."""

    def of(self, run: Run) -> float | None:
        return getattr(run, self.name)


class OfflinePerformance(Stored):
    """The cost of the best tour since the last change, averaged over the whole run."""

    name, _unit = "offline_performance", "cost"


class BestBeforeChange(Stored):
    """The cost of the best tour just before each change, on average."""

    name, _unit = "best_before_change", "cost"


class Robustness(Stored):
    """The best cost before a change, against the first after it; 1 means no loss."""

    higher_is_better, _unit = True, "share"
    _absent = "it needs a change, so m above 0 and more iterations than f, or periods above 1"


class Diversity(Stored):
    """The share of edges in which two ants' tours differ, on average."""

    higher_is_better, _unit = True, "share"
    _absent = "it needs diversity=true, and an algorithm that has a population()"


class MissedChanges(Stored):
    """The share of the changes that an algorithm's detectors did not notice."""

    name, title = "missed_changes", "share of missed changes"
    _absent = "it needs a change, and an algorithm with detectors, as in params.saco.detectors=3"


class OfflineError(Measure):
    """The offline performance, less the optimum."""

    name, needs_optima, _unit = "offline_error", True, "error"
    _absent = "it needs the optimum of each state, which must be above 0 for a percentage"

    def of(self, run: Run) -> float | None:
        optima = self._optima(run)
        assert optima is not None
        # The mean cost above a period's last. A mean of large costs would round it off.
        lasts = run.trace[run._lasts]
        lags = np.add.reduceat(run._widths * (run.trace - run._by_step(lasts)), run._firsts)
        errors = _excess(lasts, lags / run._lengths, optima)
        if self._unit == "percent":
            errors = 100 * errors / np.where(optima > 0, optima, np.nan)
        return run._lengths / run._lengths.sum() @ errors

    def _optima(self, run: Run) -> Array | None:
        return run.optima


class RelativeError(OfflineError):
    """The offline error, in percent of the optimum."""

    name, _unit = "relative_error", "percent"


class ErrorBeforeChange(OfflineError):
    """The best cost just before each change, less the optimum."""

    name = "error_before_change"

    def of(self, run: Run) -> float | None:
        assert run.optima is not None
        return _excess(run.trace[run._lasts], 0, run.optima).mean()


class RelativeErrorAtMost(RelativeError):
    """The relative error against a lower bound, for optima that are not proven."""

    name, title = "relative_error_at_most", "greatest possible error"

    def _optima(self, run: Run) -> Array | None:
        return run.lower_bounds


class RecoveryTime(Measure):
    """The mean time after a change until the cost is near its target.

    Near is `within` so many percent. The target is the optimum if the run has it, and otherwise the
    period's last cost. A period that never gets there counts with its whole length.
    """

    name, _absent = "recovery_time", Robustness._absent

    def __init__(self, within: float) -> None:
        self.within = within

    def of(self, run: Run) -> float | None:
        times = self._times(run)
        return np.fmin(times, run._lengths[run._after_changes]).mean() if len(times) else None

    def _times(self, run: Run) -> Array:
        targets = run.trace[run._lasts] if run.optima is None else run.optima
        return times_to_reach(run, targets, np.array([self.within]))[0, run._after_changes]


class NotRecovered(RecoveryTime):
    """The share of the changes after which the cost never gets near its target."""

    name, title = "not_recovered", "share of changes without recovery"

    def of(self, run: Run) -> float | None:
        times = self._times(run)
        return np.isinf(times).mean() if len(times) else None


def times_to_reach(run: Run, targets: Array, percents: Array) -> Array:
    """Return, by percent and period, the budget until the cost is so near the period's target.

    It is infinite where that never happens.
    """
    levels = np.outer(1 + percents / 100 + _ROUNDING, run._by_step(targets))
    # A period's trace never rises, so the steps above a level come first.
    steps = run._firsts + np.add.reduceat(run.trace > levels, run._firsts, axis=1, dtype=np.intp)
    return np.where(steps <= run._lasts, run._reached[np.minimum(steps, run._lasts)], np.inf)


def _excess(lasts: Array, lags: Array | float, optima: Array) -> Array:
    excess, is_exact = lasts - optima + lags, (lasts % 1 == 0) & (optima % 1 == 0)
    return np.where(excess <= np.where(is_exact, 0, _ROUNDING * optima), 0, excess)
