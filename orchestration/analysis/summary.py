"""Means over the seeds of each set-up, with their confidence intervals and ranks."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import CELL


def summarise(
    setups: pd.DataFrame,
    runs: pd.DataFrame,
    failures: pd.DataFrame,
    settings: StatisticsSettings,
    contrast: pd.DataFrame,
) -> pd.DataFrame:
    """Return a row for each row of `setups`. A value that is missing has its reason in `note`.

    `contrast` is that of the tested measure.
    """
    groups = runs[list(settings.measures)].astype(float).groupby(runs.setup)
    means, stds, counts = (
        own.reindex(setups.setup).to_numpy(float)
        for own in (groups.mean(), groups.std(), groups.count())
    )
    halves, columns = half_width(stds, counts, settings.level), dict[str, np.ndarray]()
    for measure, mean, std, half in zip(settings.measures, means.T, stds.T, halves.T, strict=True):
        columns |= dict(
            zip(columns_of(measure), (mean, std, mean - half, mean + half), strict=True)
        )
    summary = setups[[*CELL, "algorithm", "setup"]].assign(runs=_count(setups, runs))
    summary = summary.join(pd.DataFrame(columns, setups.index))
    summary["seconds"] = setups.setup.map(runs.seconds.groupby(runs.setup).mean()).astype(float)
    summary["rank"] = contrast.behind.groupby(setups.cell).rank()
    summary["failed"] = _count(setups, failures)
    measured = _count(setups, runs.loc[runs[settings.chosen.name].notna(), ["setup"]])
    summary["note"] = _notes(summary, setups.cell, contrast.is_constant, measured)
    return summary


def column_of(measure: str, statistic: str) -> str:
    """Name a column of the summary. The bare `std` is that of the offline performance."""
    return statistic if measure == "offline_performance" else f"{measure}_{statistic}"


def columns_of(measure: str) -> list[str]:
    return [measure, *(column_of(measure, name) for name in ("std", "ci_low", "ci_high"))]


def half_width(std: ArrayLike, count: ArrayLike, level: float) -> NDArray[np.float64]:
    """Half of Student's confidence interval of a mean; NaN for fewer than two values."""
    n = np.asarray(count, float)
    n = np.where(n > 1, n, np.nan)
    return stats.t.isf(level / 2, n - 1) * np.asarray(std) / np.sqrt(n)


def _count(setups: pd.DataFrame, rows: pd.DataFrame) -> pd.Series:
    return setups.setup.map(rows.setup.value_counts()).fillna(0).astype(int)


def _notes(
    summary: pd.DataFrame, cells: pd.Series, is_constant: pd.Series, measured: pd.Series
) -> list[str]:
    runs = summary.runs
    remarks = {
        "no runs": runs == 0,
        "single run": runs == 1,
        "runs failed": summary.failed > 0,
        "fewer runs than others": (runs > 0) & (runs < runs.groupby(cells).transform("max")),
        "constant": is_constant,
        "not measured": (runs > 0) & (measured == 0),
        "measured in some runs": (measured > 0) & (measured < runs),
    }
    return [
        "; ".join(remark for remark, holds in zip(remarks, row, strict=True) if holds)
        for row in zip(*remarks.values(), strict=True)
    ]
