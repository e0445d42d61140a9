"""Errors: how far each run was from the optimum of each state that it met."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from antjam.core.optimum.graph import tolerance
from antjam.core.run import last_steps
from antjam.orchestration.config.measures import ERRORS
from antjam.orchestration.grid.states import SEQUENCE_COLUMNS, draw_of, sequence_of
from antjam.orchestration.store.store import Bracket

# What `Optima` reads of a row.
TRACE_COLUMNS = [
    *("key", "setup", "seed", "f", "iterations", "robustness", "trace", "trace_ends"),
    *SEQUENCE_COLUMNS,
]


class Optima:
    """The brackets, tightened by the best tours of all `rows`, and the `errors` of these runs.

    A run has errors only if every state that it met has a bracket.
    """

    def __init__(
        self,
        states: Mapping[str, Sequence[str]],
        brackets: Mapping[str, Bracket],
        rows: Iterable[Mapping[str, Any]],
    ) -> None:
        number = {state: at for at, state in enumerate(brackets)}
        self._numbers = {q: np.array([number.get(s, -1) for s in states[q]]) for q in states}
        # The last place stands for any state without a bracket.
        self.upper = np.array([*(own.upper for own in brackets.values()), np.nan])
        self.lower = np.array([*(own.lower for own in brackets.values()), np.nan])
        runs = list(self._by_period(rows))
        with np.errstate(invalid="ignore"):
            for *_, met, _, _, lasts in runs:
                np.minimum.at(self.upper, met, lasts)
        # Only what an environment has told can be beaten.
        self.is_beaten = self.upper < self.lower - tolerance(self.lower)
        self.is_proven = (self.upper - tolerance(self.upper) <= self.lower) & ~self.is_beaten
        self.lower = np.where(self.is_proven, self.upper, np.where(self.is_beaten, 0, self.lower))
        self.errors = pd.DataFrame(
            [(*run[:3], len(run[3]), *self._errors(*run[3:])) for run in runs],
            columns=["key", "sequence", "draw", "periods", *ERRORS],
        )

    def met(self, sequence: str, periods: int) -> NDArray[np.intp]:
        """Return the place in `upper` and `lower` of each period's state."""
        return self._numbers[sequence][:periods]

    def table(self, runs: pd.DataFrame) -> pd.DataFrame:
        """List the states of labelled runs, each under the first period that meets it."""
        labels = ["instance", "environment", "m"]
        sequences = runs.groupby(
            [*labels, "draw", "sequence"], dropna=False, sort=False
        ).periods.max()
        rows = []
        for *place, draw, sequence, periods in sequences.reset_index().to_numpy(object):
            met = self.met(sequence, int(periods))
            for period in np.sort(np.unique(met, return_index=True)[1]):
                if (at := met[period]) >= 0:
                    bounds = self.upper[at], self.lower[at], self.is_proven[at]
                    rows.append((*place, period, *bounds, draw, self.is_beaten[at]))
        facts = ["state", "best_known", "lower_bound", "proven", "environment_seed", "is_beaten"]
        return pd.DataFrame(rows, columns=[*labels, *facts])

    def _by_period(self, rows: Iterable[Mapping[str, Any]]) -> Iterator[tuple]:
        """Yield each run's names, and each period's state, share of the run, lag and last cost.

        The lag is the mean cost above the last. A mean of large costs would round it off.
        """
        sequences: dict[tuple[str, str | None], str] = {}
        for row in rows:
            draw = draw_of(row, row["seed"])
            if (row["setup"], draw) not in sequences:
                sequences[row["setup"], draw] = sequence_of(row, row["seed"])
            if (sequence := sequences[row["setup"], draw]) not in self._numbers:
                continue
            trace, ends = row["trace"], row["trace_ends"]
            f = row["iterations"] if row["robustness"] is None else row["f"]
            lasts = last_steps(len(trace), ends, f)
            firsts = np.append(0, lasts[:-1] + 1)
            widths = np.ones(len(trace)) if ends is None else np.diff(ends, prepend=0)
            spans = np.add.reduceat(widths, firsts)
            above = trace - trace[lasts].repeat(lasts - firsts + 1)
            lags = np.add.reduceat(widths * above, firsts) / spans
            met = np.append(self._numbers[sequence], np.full(len(lasts), -1))[: len(lasts)]
            yield row["key"], sequence, draw, met, spans / spans.sum(), lags, trace[lasts]

    def _errors(
        self, met: NDArray[np.intp], shares: np.ndarray, lags: np.ndarray, lasts: np.ndarray
    ) -> tuple[float, ...]:
        """Return them in the order of `ERRORS`."""
        upper, lower = self.upper[met], self.lower[met]
        return (
            shares @ _excess(lasts, lags, upper),
            shares @ _percent(lasts, lags, upper),
            _excess(lasts, 0, upper).mean(),
            shares @ _percent(lasts, lags, lower),
        )


def _excess(lasts: np.ndarray, lags: np.ndarray | float, optima: np.ndarray) -> np.ndarray:
    """One tour, summed from two starting cities, can differ by rounding. That is no error."""
    excess, is_exact = lasts - optima + lags, (lasts % 1 == 0) & (optima % 1 == 0)
    return np.where(excess <= np.where(is_exact, 0, 1e-12 * optima), 0, excess)


def _percent(lasts: np.ndarray, lags: np.ndarray, optima: np.ndarray) -> np.ndarray:
    return 100 * _excess(lasts, lags, optima) / np.where(optima > 0, optima, np.nan)
