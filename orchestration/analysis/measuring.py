"""The measures that no row holds, computed from the stored runs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from antjam.core.errors import InputError
from antjam.orchestration.analysis.stored import StoredRuns
from antjam.orchestration.config.measures import ERRORS, RECOVERY, STORED, OwnMeasure
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import in_words


def series_table(runs: pd.DataFrame, stored: StoredRuns | None) -> pd.DataFrame:
    """List the `key` of each run beside the `name` of each of its series, or of its twin's."""
    tables = [runs.loc[runs.diversity.notna(), ["key"]].assign(name="diversity")]
    if stored and len(stored.recorded):
        owners = pd.concat([runs[["key"]].assign(run=runs[own]) for own in ("key", "twin_key")])
        tables.append(owners.merge(stored.recorded)[["key", "name"]])
    return pd.concat(tables, ignore_index=True).drop_duplicates()


def with_measures(
    setups: pd.DataFrame,
    runs: pd.DataFrame,
    series: pd.DataFrame,
    settings: StatisticsSettings,
    stored: StoredRuns | None,
) -> pd.DataFrame:
    """Give the runs a column for each measure, of which those that nobody needs stay empty.

    `has_target` says that a run's whole cell has optima. Only then may a measure that can do
    without them use them, or its values would not compare.
    """
    cells = runs.setup.map(setups.set_index("setup").cell)
    runs = runs.assign(
        **{name: np.nan for name in settings.measures if name not in STORED},
        has_target=runs.has_optima.groupby(cells).transform("all").astype(bool),
    ).reset_index(drop=True)
    wanted = dict(_wanted(runs, series, settings))
    if not (stored and (chosen := pd.DataFrame(wanted).any(axis="columns")).any()):
        return runs

    names = {"diversity"} if wanted["diversity"].any() else set()
    names = set(series.name) if isinstance(settings.chosen, OwnMeasure) else names
    values = {name: runs[name].to_numpy(float, copy=True) for name in wanted}
    masks = {settings.measures[name]: mask.to_numpy() for name, mask in wanted.items()}
    has_target = runs.has_target.to_numpy()
    for own, run in stored.each(runs[chosen], names):
        fair = run if has_target[own.Index] else replace(run, optima=None, lower_bounds=None)
        for measure in (measure for measure, mask in masks.items() if mask[own.Index]):
            try:
                value = measure.of(run if measure.needs_optima else fair)
            except InputError as error:
                setup = setups[setups.setup == own.setup].iloc[0]
                raise InputError(
                    f"{error}\nThat was for the run of {in_words(setup)}, seed {own.seed}. "
                    "No stored run is lost"
                ) from error.__cause__
            values[measure.name][own.Index] = np.nan if value is None else value
    return runs.assign(**values)


def _wanted(
    runs: pd.DataFrame, series: pd.DataFrame, settings: StatisticsSettings
) -> Iterator[tuple[str, pd.Series]]:
    """Yield each measure to compute, and the runs for which."""

    def having(name: str) -> pd.Series:
        return runs.key.isin(series.key[series.name == name])

    yield "diversity", having("diversity") & runs.diversity.isna()
    yield from ((name, runs.has_optima) for name in ERRORS)
    chosen, everyone = settings.chosen, pd.Series(True, runs.index)
    if chosen.name in RECOVERY:
        yield from ((name, everyone) for name in RECOVERY)
    elif isinstance(chosen, OwnMeasure):
        needs = [runs.has_optima if chosen.needs_optima else everyone]
        needs += map(having, chosen.needs_series)
        yield chosen.name, pd.concat(needs, axis=1).all(axis=1)
