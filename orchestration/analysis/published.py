"""Our means and signs beside a publication's."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from antjam.core.parameters import show
from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.analysis.comparisons import telling
from antjam.orchestration.analysis.setups import bare_names
from antjam.orchestration.analysis.standings import both_ways
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.publications import Publication
from antjam.orchestration.grid.labels import CELL

_MEANS = [*CELL, "algorithm", "offline_performance", "published", "distance", "measure", "value"]


@dataclass(frozen=True)
class SideBySide:
    """Only what both sides have. Distances are in percent of the published cost.

    That of an error is the published error plus the optimum.
    """

    citation: str
    means: pd.DataFrame  # `_MEANS`: our `value` of the published measure, and a signed distance
    signs: pd.DataFrame  # the cell, first, second (in the published order), sign, published, agrees
    # A row per environment, and so per draw of its changes: means, median_distance,
    # worst_distance, median_gap_error, signs, signs_agreeing
    scores: pd.DataFrame


def compare_published(analysis: Analysis, publication: Publication) -> SideBySide:
    """Instances match by name alone, so `eil76[:38]` meets eil76. For algorithms, see `_meets`."""
    rows = [
        row
        for part in analysis.parts
        for row in part.means.assign(name=bare_names(part.means.instance)).to_dict("records")
        if publication.environment in (None, row["environment_name"])
    ]
    means = pd.DataFrame(_matches(rows, publication), columns=_MEANS)
    means = means.astype(dict.fromkeys(("m", "published", "distance", "value"), float))

    tests = telling(analysis.tests)
    usable = tests.measure == "offline_performance"
    usable &= tests.environment.isin(means.environment) & (tests.f_unit == "iterations")
    signs = _with_published(
        both_ways(tests.loc[usable, [*CELL, "first", "second", "sign"]]), publication
    )

    distances = means.distance.abs().groupby(means.environment, sort=False)
    agreement = signs.agrees.groupby(signs.environment).agg(signs="size", signs_agreeing="sum")
    scores = distances.agg(means="size", median_distance="median", worst_distance="max")
    scores["median_gap_error"] = _median_gap_error(means)
    scores = scores.join(agreement.reindex(scores.index, fill_value=0))
    return SideBySide(publication.citation, means, signs, scores.reset_index())


def _matches(rows: list[Any], publication: Publication) -> Iterator[list[Any]]:
    theirs, named = defaultdict(list), defaultdict(set)
    for mean in publication.means:
        theirs[_place(mean["instance"], mean["name"], mean)].append(mean)
        named[mean["name"].lower()].update(mean["params"])
    for row in rows:
        for mean in theirs[_place(row["name"], row["algorithm_name"], row)]:
            measure, published = mean["measure"], mean["value"]
            if pd.notna(row[measure]) and _meets(row, mean["params"], named[mean["name"].lower()]):
                cost = published + _optimum(row, measure)
                distance = 100 * (row[measure] - published) / cost if cost else float("nan")
                ours = [row[name] for name in _MEANS[:-4]]
                yield [*ours, published, distance, measure, row[measure]]


def _place(instance: str, algorithm: str, row: Mapping[str, Any]) -> tuple:
    return instance.lower(), algorithm.lower(), row["f"], row["f_unit"], str(float(row["m"]))


def _meets(row: Mapping[str, Any], stated: Mapping[str, str], named: set[str]) -> bool:
    """Our run has the `stated` values, and the default of what the table states only elsewhere."""
    ours = json.loads(row["algorithm_params"])
    return all(
        name in ours and _plain(stated[name]) == _plain(show(ours[name]))
        if name in stated
        else not re.search(rf"\b{name}=", row["algorithm_as_stored"])
        for name in named
    )


def _plain(value: str) -> str | float:
    try:
        return float(value)
    except ValueError:
        return value.lower().replace(" ", "")


def _optimum(row: Mapping[str, Any], measure: str) -> float:
    """What a measure lacks to be a cost."""
    if (unit := MEASURES[measure]._unit) == "percent":
        return 100
    return row["offline_performance"] - row["offline_error"] if unit == "error" else 0


def _median_gap_error(means: pd.DataFrame) -> pd.Series:
    """How far the gap between two algorithms, in percent of their cell's mean, is from theirs.

    A draw of the changes moves all means of a cell alike, so it hardly affects this.
    """
    cell, cost = [*CELL, "measure"], means.offline_performance
    costs = means[cell].assign(ours=cost, theirs=cost / (1 + means.distance / 100))
    sides = ["ours", "theirs"]
    shares = 100 * costs[sides] / costs.groupby(cell, dropna=False)[sides].transform("mean")
    errors = means[[*cell, "algorithm"]].assign(error=shares.ours - shares.theirs)
    pairs = errors.merge(errors, on=cell).query("algorithm_x < algorithm_y")
    return (pairs.error_x - pairs.error_y).abs().groupby(pairs.environment).median()


def _with_published(signs: pd.DataFrame, publication: Publication) -> pd.DataFrame:
    """Add their sign to our rows, and drop the rows that they lack."""
    keys = ["instance", "f", "m", "first", "second"]
    theirs = pd.DataFrame(publication.signs, columns=[*keys, "sign"]).astype({"f": int, "m": float})
    named = signs[keys].assign(**{k: bare_names(signs[k]) for k in ("instance", "first", "second")})
    published = named.merge(theirs, on=keys, how="left").sign.to_numpy()
    signs = signs.assign(published=published).dropna(subset="published").reset_index(drop=True)
    return signs.assign(agrees=signs.sign == signs.published)
