"""Our means and signs beside a publication's."""

from dataclasses import dataclass
from importlib.resources import files

import pandas as pd

from antjam.orchestration.analysis.comparisons import UNTESTED
from antjam.orchestration.analysis.setups import CELL, bare_names
from antjam.orchestration.analysis.standings import both_ways
from antjam.orchestration.config.publications import PUBLICATIONS

_MEASURE = "offline_performance"


@dataclass(frozen=True)
class SideBySide:
    """Only what both sides have. Distances are in percent of the published mean."""

    citation: str
    means: pd.DataFrame  # the cell, algorithm, offline_performance, published, distance (signed)
    signs: pd.DataFrame  # the cell, first, second (in the published order), sign, published, agrees
    # A row per environment, and so per draw of its changes: means, median_distance,
    # worst_distance, median_gap_error, signs, signs_agreeing
    scores: pd.DataFrame


def compare_published(summary: pd.DataFrame, tests: pd.DataFrame, name: str) -> SideBySide:
    """Match a summary and its tests with a publication in `PUBLICATIONS`.

    Labels match by name alone, so `eil76[:38]` meets eil76 and `saco(rho=0.8)` meets saco.
    """
    publication = PUBLICATIONS[name]
    ours = summary.loc[bare_names(summary.environment) == publication.environment]
    ours = ours[[*CELL, "algorithm", _MEASURE]].dropna(subset=_MEASURE)
    means = _match(ours, _read(publication.means), _MEASURE)
    means["distance"] = 100 * (means[_MEASURE] / means.published - 1)

    usable = (tests.measure == _MEASURE) & (tests.note != UNTESTED)
    usable &= tests.environment.isin(means.environment)
    signs = both_ways(tests.loc[usable, [*CELL, "first", "second", "sign"]])
    theirs = _read(publication.signs) if publication.signs else signs[["first", "sign"]][:0]
    signs = _match(signs, theirs, "sign")
    signs["agrees"] = signs.sign == signs.published

    distances = means.distance.abs().groupby(means.environment, sort=False)
    agreement = signs.agrees.groupby(signs.environment).agg(signs="size", signs_agreeing="sum")
    scores = distances.agg(means="size", median_distance="median", worst_distance="max")
    scores["median_gap_error"] = _median_gap_error(means)
    scores = scores.join(agreement.reindex(scores.index, fill_value=0))
    return SideBySide(publication.citation, means, signs, scores.reset_index())


def _median_gap_error(means: pd.DataFrame) -> pd.Series:
    """How far the gap between two algorithms, in percent of their cell's mean, is from theirs.

    A draw of the changes moves all means of a cell alike, so it hardly affects this.
    """
    values = [_MEASURE, "published"]
    shares = 100 * means[values] / means.groupby(CELL)[values].transform("mean")
    errors = means[CELL].assign(
        name=bare_names(means.algorithm), error=shares[_MEASURE] - shares.published
    )
    pairs = errors.merge(errors, on=CELL).query("name_x < name_y")
    return (pairs.error_x - pairs.error_y).abs().groupby(pairs.environment).median()


def _read(file: str) -> pd.DataFrame:
    with (files(__package__) / file).open() as text:
        return pd.read_csv(text)


def _match(ours: pd.DataFrame, theirs: pd.DataFrame, value: str) -> pd.DataFrame:
    """Add their `value` to our rows as `published`, and drop the rows that they lack."""
    keys = [column for column in theirs.columns if column != value]
    named = ours[keys].assign(
        **{key: bare_names(ours[key]) for key in keys if key not in ("f", "m")}
    )
    published = named.merge(theirs, on=keys, how="left")[value].to_numpy()
    return ours.assign(published=published).dropna(subset="published").reset_index(drop=True)
