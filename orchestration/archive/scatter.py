"""Reruns that cannot be identical, against the scatter of the stored runs of their set-ups."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from antjam.orchestration.archive.tables import ROUNDING

LEVEL = 0.001  # about so often, honest runs are called different


class Scatter:
    """`reruns` have `setup`, `words`, and their offline performance as `stored` and `again`.

    Each must lie in its set-up's prediction interval, and together they must not be shifted by a
    deviation. A few seeds say little of a deviation, so none counts as less than the pooled one.
    """

    def __init__(self, reruns: pd.DataFrame, stored: pd.DataFrame) -> None:
        groups = stored[stored.setup.isin(reruns.setup)].groupby("setup").offline_performance
        own = groups.agg(["mean", "std", "size"])
        own = own.assign(unit=own["mean"].abs().replace(0, 1))
        shares, self._df = (own["std"] / own.unit).fillna(0), int((own["size"] - 1).sum())
        pooled = np.sqrt((shares**2 * (own["size"] - 1)).sum() / max(self._df, 1))
        own["std"] = own.unit * shares.clip(lower=max(pooled, ROUNDING))
        runs = reruns.join(own, on="setup")
        reach = self._t(len(runs)) * runs["std"] * np.sqrt(1 + 1 / runs["size"])
        self._runs = runs.assign(reach=reach, off=runs.again - runs["mean"])

    def __str__(self) -> str:
        runs = self._runs
        return bool(self._df) * (
            f". They lie up to {(100 * runs.off.abs() / runs.unit).max():.3g}% from the means of "
            f"their set-ups, and the scatter allows {(100 * runs.reach / runs.unit).min():.3g}% "
            "or more"
        )

    def differences(self) -> Iterator[str]:
        runs = self._runs
        if not self._df:
            yield "with one seed to a set-up, there is no scatter to compare within"
            return
        for run in runs[~(runs.off.abs() <= runs.reach)].to_dict("records"):
            yield (
                f"{run['words']}: the offline performance is {run['again']:.6g}, outside "
                f"{run['mean']:.6g} ± {run['reach']:.3g}"
            )
        moved = runs.again - runs.stored
        if abs((moved / runs["std"]).mean()) > max(1, self._t(1) * np.sqrt(2 / len(runs))):
            yield f"on average the reruns differ by {(100 * moved / runs.unit).mean():+.3g}%"

    def _t(self, tests: int) -> float:
        return float(stats.t.isf(LEVEL / 4 / tests, max(self._df, 1)))
