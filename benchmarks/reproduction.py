"""Score the set-up of `experiment=table1` against the MIACO paper's Tables 1 and 2.

`readings` tries one reading at a time on a draw that the preset was chosen on. `draws` scores
the defaults and the preset on other draws. Both resume from results/reproduction.
"""

import argparse

import pandas as pd

from antjam.orchestration import run_experiment
from antjam.orchestration.analysis.published import SideBySide, compare_published
from antjam.orchestration.config import load_config
from antjam.orchestration.config.publications import load_publication
from antjam.orchestration.grid.expand import expand
from antjam.orchestration.report.write import analysis_of
from antjam.orchestration.store import Store
from benchmarks.harness import show

DEFAULTS = "params.miaco.follow_best=false"
ONE_WAY = "params.cyclic_traffic.both_directions=false"
READINGS = (
    "cyclic_traffic.both_directions=false",
    "saco.p_best=0.005",
    "saco.best_every=1",
    "paco.tau_init=quadratic",
    "miaco.follow_best=true",
    "miaco.tau_init=linear",
    "miaco.fill_first=false",
    "miaco.count_immigrants=true",
)
COLUMNS = ("median distance, %", "worst, %", "gap error", "signs", "of them saco-paco")
CELL = ["instance", "f", "m"]


def readings() -> None:
    rows = [["defaults", *_scores(_run([100], DEFAULTS))]]
    rows += [[text, *_scores(_run([100], DEFAULTS, f"params.{text}"))] for text in READINGS]
    show("Each reading alone, on draw 100", ("", *COLUMNS), rows)


def draws() -> None:
    many = _run(range(20))
    rows = [
        ["defaults, draws 0 to 4", *_scores(_run(range(5), DEFAULTS))],
        ["one-way jams, draws 0 to 4", *_scores(_run(range(5), DEFAULTS, ONE_WAY))],
        ["preset, draws 0 to 4", *_scores(_run(range(5)))],
        ["preset, draws 0 to 19", *_scores(many)],
    ]
    show("Draws scored one by one, then averaged", ("", *COLUMNS), rows)

    distance = many.means.groupby([*CELL, "algorithm"]).distance
    miss = pd.concat([distance.min(), -distance.max()], axis=1).max(axis=1)
    print(f"{(miss <= 0).sum()} of {len(miss)} published means lie inside the range of the draws")
    print(f"Outside, by percent:\n{miss[miss > 0].round(1).to_string()}\n")
    signs = many.signs.groupby(["first", "second", "f"]).sign.value_counts(normalize=True)
    print(f"Share of each sign over all draws:\n{signs.unstack(fill_value=0).round(2)}")


def _run(seeds: range | list[int], *overrides: str) -> SideBySide:
    settings = ["experiment=table1", "output=results/reproduction", "report.figures=false"]
    settings += [f"environment_seed={list(seeds)}", *overrides]
    run_experiment(settings)
    (grid,) = expand(config := load_config(settings))
    keys = {replicate.key for replicate in grid.replicates()}
    analysis = analysis_of(Store(config.output), config.statistics, config.report, keys)
    return compare_published(analysis, load_publication("miaco2011"))


def _scores(side: SideBySide) -> list[str]:
    scores = side.scores.mean(numeric_only=True)
    weak = side.signs[side.signs["first"].str.startswith("saco")].agrees.sum() / len(side.scores)
    values = [scores.median_distance, scores.worst_distance, scores.median_gap_error]
    return [*(f"{value:.2f}" for value in values), f"{scores.signs_agreeing:.1f}", f"{weak:.1f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reproduction", description=__doc__)
    parser.add_argument("part", choices=("readings", "draws"))
    {"readings": readings, "draws": draws}[parser.parse_args().part]()
