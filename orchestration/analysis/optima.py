"""The optimum of each state that the runs met, as far as it is known."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from antjam.core.optimum.graph import tolerance
from antjam.orchestration.grid.rows import RUN_COLUMNS, run_of
from antjam.orchestration.grid.states import SEQUENCE_COLUMNS, draw_of, sequence_of
from antjam.orchestration.store.store import Bracket

# What `Optima` reads of a row.
TRACE_COLUMNS = ["key", "setup", "seed", *RUN_COLUMNS, *SEQUENCE_COLUMNS]


class Optima:
    """The brackets, tightened by the best tours of all `rows`.

    `runs` says which states each met. One `has_optima` only if all of them have a bracket.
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
        runs, sequences = [], dict[tuple[str, str | None], str]()
        for row in rows:
            draw = draw_of(row, row["seed"])
            if (row["setup"], draw) not in sequences:
                sequences[row["setup"], draw] = sequence_of(row, row["seed"])
            if (sequence := sequences[row["setup"], draw]) in self._numbers:
                lasts = row["trace"][run_of(row)._lasts]
                met = np.append(self._numbers[sequence], np.full(len(lasts), -1))[: len(lasts)]
                with np.errstate(invalid="ignore"):
                    np.minimum.at(self.upper, met, lasts)
                runs.append((row["key"], sequence, draw, len(met), met.min() >= 0))
        self.runs = pd.DataFrame(runs, columns=["key", "sequence", "draw", "periods", "has_optima"])
        # Only what an environment has told can be beaten.
        self.is_beaten = self.upper < self.lower - tolerance(self.lower)
        self.is_proven = (self.upper - tolerance(self.upper) <= self.lower) & ~self.is_beaten
        self.lower = np.where(self.is_proven, self.upper, np.where(self.is_beaten, 0, self.lower))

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
