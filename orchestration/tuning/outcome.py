"""What a tuning has found: the variants, the trials, and the gain on fresh runs."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from antjam.core.parameters import show
from antjam.orchestration.analysis.comparisons import outcomes_of
from antjam.orchestration.analysis.sample_size import seeds_needed
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.config import Config, load_config
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.schema import plain
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.tuning.entrant import Entrant
from antjam.orchestration.tuning.race import Candidate, Race

_NOT_OF_A_GRID = ("experiment", "output", "executor", "tune")


def by_name(entrants: Sequence[Entrant]) -> Iterator[tuple[str, Entrant]]:
    """Make names that can stand in a config, also for two plug-ins of one name."""
    names = ["".join(c if c.isalnum() else "_" for c in entrant.name) for entrant in entrants]
    for at, name in enumerate(names):
        yield f"{name}_{names[:at].count(name) + 1}" if name in names[:at] else name, entrants[at]


def variants_of(entrants: Sequence[Entrant], *, as_defaults: bool = False) -> dict[str, Any]:
    variants = {}
    for name, entrant in by_name(entrants):
        config, race = entrant.grid.config, entrant.race
        values = {} if as_defaults else race.ranked[0].values
        variants[f"{'default' if as_defaults else 'tuned'}_{name}"] = plain(
            {"algorithm": config.source_of(config.algorithms[0]), **entrant.fixed, **values}
        )
    return variants


def tuned_experiment(config: Config, entrants: Sequence[Entrant], grid: Grid) -> dict[str, Any]:
    """Return the keys of an experiment file that runs the winners on the tuning's cells."""
    variants, usual = variants_of(entrants), load_config([]).as_dict()
    values: dict[str, Any] = config.as_dict() | {"algorithms": list(variants), "variants": variants}
    values["params"] = plain(grid.config.params)
    values["statistics"]["control"], values["report"]["only"] = None, []
    if not set(config.instances) & grid.files.keys():  # its environments bring their own
        del values["instances"]
    return {
        key: {k: v for k, v in value.items() if v != usual[key].get(k)}
        if isinstance(usual[key], dict)
        else value
        for key, value in values.items()
        if key not in _NOT_OF_A_GRID and value != usual[key]
    }


def behind_defaults(race: Race, candidate: Candidate) -> float:
    """Return the percent by which it is worse. Both are set against the one with most blocks."""
    fullest = max(race.candidates, key=lambda c: (math.inf not in c.scores, len(c.scores)))

    def behind(one: Candidate) -> float:
        blocks = len(one.scores)
        is_known = blocks and math.inf not in one.scores + fullest.scores
        return one.mean(blocks) - fullest.mean(blocks) if is_known else math.nan

    return 100 * math.expm1(behind(candidate) - behind(race.candidates[0]))


def trials_of(entrants: Sequence[Entrant]) -> pd.DataFrame:
    rows = []
    for name, entrant in by_name(entrants):
        race = entrant.race
        ranks = {candidate: rank for rank, candidate in enumerate(race.ranked, 1)}
        for candidate in race.candidates if entrant.space else ():
            values = {
                f"{name}.{key}": show(value) if isinstance(value, tuple | bool | None) else value
                for key, value in candidate.values.items()
            }
            rows.append(
                {
                    "algorithm": name,
                    "trial": candidate.number,
                    "round": candidate.round,
                    "runs": len(candidate.scores),
                    "failed": candidate.scores.count(math.inf),
                    "rank": ranks[candidate],
                    "score": behind_defaults(race, candidate),
                    **values,
                }
            )
    return pd.DataFrame(rows)


def gains_of(entrants: Sequence[Entrant], grid: Grid, runs: pd.DataFrame) -> pd.DataFrame:
    """Test each winner against its defaults. A seed's value is its mean over the cells."""
    measure, settings = entrants[0].measure, grid.config.statistics
    tuned_on = {setup.environment.instance.digest for setup in entrants[0].grid.setups}
    runs = runs.dropna(subset=measure)
    rows, needed = [], seeds_needed(settings, pairs=1)
    for name, entrant in by_name(entrants):
        labels = [entrant.label_of(c) for c in (entrant.race.ranked[0], entrant.race.candidates[0])]
        for is_new, own in runs.groupby(~runs.instance_digest.isin(tuned_on)):
            tuned, default = (
                own[own.algorithm == label].set_index(["seed", "cell"])[measure] for label in labels
            )
            losses = _losses(tuned, default, measure).groupby("seed").mean()
            # A loss has the rounding of a ratio near 1, so it is tested as one.
            seeds, ones = losses.index.to_numpy(), np.ones(len(losses))
            pair = (seeds, ones + losses.to_numpy()), (seeds, ones)
            test = outcomes_of(load_test(settings.test), [pair]).iloc[0]
            gain = -100 * np.expm1(losses.mean())
            if test.p_value < settings.level:
                verdict = "better" if gain > 0 else "worse"
            elif len(seeds) < needed:
                verdict = f"not tested: that needs {needed} seeds"
            else:
                verdict = "not significantly different"
            rows.append(
                {
                    "algorithm": name,
                    "instances": "not tuned on" if is_new else "tuned on",
                    "gain": gain + 0.0,
                    "p_value": test.p_value,
                    "verdict": verdict,
                    "seeds": len(seeds),
                    "measure": measure,
                    "test": settings.test,
                }
            )
    return pd.DataFrame(rows)


def _losses(tuned: pd.Series, default: pd.Series, measure: str) -> pd.Series:
    """Subtract the race's scores where both ran. The log of a ratio is the same in any unit."""
    tuned, default = tuned.align(default, join="inner")
    if MEASURES[measure].higher_is_better:
        return default - tuned
    return (tuned.clip(lower=1e-300) / default.clip(lower=1e-300)).transform("log")
