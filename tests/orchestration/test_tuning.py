"""`antjam tune`, on a plug-in whose best parameters are known, and named variants."""

import json
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
from scipy.stats import ttest_rel

from antjam.core import InputError
from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.cli import main
from antjam.orchestration.config import load_multirun
from antjam.orchestration.config.compose import load_tuning
from antjam.orchestration.execution.executor import InlineExecutor
from antjam.orchestration.tuning import figures
from antjam.orchestration.tuning.tune import Tuning
from tests.orchestration.report.reported import Page

pytestmark = pytest.mark.usefixtures("in_tmp_path")

BLURRED = """
import numpy as np
from antjam.core import InputError, parameter
from antjam.core.algorithms import Algorithm

class Blurred(Algorithm):
    'A greedy tour on costs that are blurred the less, the nearer x is to 0.7.'
    x: float = parameter(0.1, at_least=0, at_most=1)
    low: int = 0
    high: int = 5
    mood: str = "fine"
    cap: float | str | None = parameter(0.2, at_most=1, choices=("auto",))
    words: tuple[str, ...] | None = ("a",)
    eager: bool | None = False

    def validate(self):
        if self.low > self.high:
            raise InputError("low is above high")

    def start(self, landscape, seed):
        assert self.mood == "fine"
        self.random = np.random.default_rng(seed)
        self.change(landscape)

    def change(self, landscape):
        self.landscape = landscape

    def search(self, trace):
        costs, tour = self.landscape.matrix(), [0]
        costs = costs + 100 * abs(self.x - 0.7) * self.random.random(costs.shape)
        while len(tour) < len(costs):
            costs[:, tour[-1]] = np.inf
            tour.append(costs[tour[-1]].argmin())
        trace[:] = self.landscape.tour_cost(tour)
        return tour
"""
GRID = ["instances=eil51", "f=1", "m=0.1", "iterations=2", "seeds=6", "executor=inline"]
TUNE = ["tune", *GRID, "report.figures=false", "algorithms=blurred.py", "tune.runs=120"]
SPACE = ["params.blurred.x=interval(0,1)", "params.blurred.low=range(0,9)"]


@pytest.fixture(autouse=True)
def plug_in(in_tmp_path):
    Path("blurred.py").write_text(BLURRED)


def outcome(output="results/tune"):
    return [Path(output, name).read_text() for name in ("tuned.yaml", "trials.csv", "gain.csv")]


@pytest.mark.slow
def test_it_finds_the_best_value_within_its_budget_and_tests_it_on_fresh_runs():
    assert main([*TUNE, *SPACE, "tune.test_instances=eil76", "report.figures=true"]) == 0
    trials, runs = pd.read_csv("results/tune/trials.csv"), load_runs("results/tune")
    (best,) = trials["blurred.x"][trials["rank"] == 1]
    assert abs(best - 0.7) < 0.1
    assert (trials.runs.sum(), len(runs), trials["blurred.low"].max()) == (120, 120 + 24, 5)
    assert list(trials.loc[0, ["blurred.x", "blurred.low"]]) == [0.1, 0]
    assert trials.runs.max() > 3 * trials.runs.median()
    assert (runs.seed >= 2**32).all()
    assert (runs.environment_seed == "per_run").all()

    fresh = (
        runs[runs.instance == "eil76"].pivot(index="seed", columns="algorithm").offline_performance
    )
    assert len(runs[runs.seed.isin(fresh.index)]) == 24
    logs = fresh.transform("log")
    gain = pd.read_csv("results/tune/gain.csv").set_index("instances").loc["not tuned on"]
    assert gain.p_value == pytest.approx(ttest_rel(*logs.T.to_numpy()).pvalue)
    assert (gain.gain > 10, gain.verdict) == (True, "better")
    assert "Importance:\nx" in Page(Path("results/tune"), "tuning.html").text

    tuned = run_experiment(
        ["experiment=results/tune/tuned.yaml", "executor=inline", "report.figures=false", "m=0.5"],
        progress=False,
    )
    assert tuned.summary[["algorithm", "m", "runs"]].to_numpy().tolist() == [
        ["tuned_blurred", 0.5, 6]
    ]
    assert f"x={best}" in load_runs("results/tuned").algorithm[0]


@pytest.mark.slow
def test_the_outcome_survives_a_kill_and_any_order_and_a_repeat_computes_nothing(monkeypatch):
    assert main([*TUNE, *SPACE, "output=plain"]) == 0
    usual, computed = InlineExecutor.run, []

    def backwards(self, replicates):
        for result in usual(self, [*replicates][::-1]):
            computed.append(result[0].key)
            yield result
            if len(computed) == 37:
                raise KeyboardInterrupt

    monkeypatch.setattr(InlineExecutor, "run", backwards)
    assert [main([*TUNE, *SPACE]) for _ in range(3)] == [130, 0, 0]
    assert outcome() == outcome("plain")
    assert sorted(computed) == sorted(load_runs("plain").key)
    assert main([*TUNE, *SPACE, "tune.seed=1"]) == 0
    assert outcome() != outcome("plain")


def test_a_file_holds_a_space_and_no_gain_is_reported_as_none(capsys):
    Path("mine.yaml").write_text(
        "params.blurred:\n  x: 0.7\n  high: tag(log, interval(1, 100))\n  mood: [fine, bad]"
    )
    assert (
        main([*TUNE, "experiment=mine.yaml", "statistics.measure=relative_error", "seeds=2"]) == 1
    )
    assert "their candidates left the race" in capsys.readouterr().err
    gain = pd.read_csv("results/tune/gain.csv").iloc[0]
    assert (gain.gain, gain.p_value, gain.verdict) == (0, 1, "not significantly different")
    assert "mood: fine" in outcome()[0]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("params.blurred.x=interval(0,2)", "interval(0,2), a value is 2; it must be a number"),
        ("params.blurred.x=tag(log,interval(0,1))", "from above 0"),
        ("params.blurred.low=interval(0.5,2)", "it must be a whole number"),
        ("params.blurred.x=choice(null,0.5)", "a value is null; it must be a number"),
        ("params.blurred.cap=choice(null,interval(0,1))", "write interval(0.1,0.9)"),
        ("params.blurred.y=range(0,2)", 'unknown blurred parameter "y"'),
        ("params.cyclic_traffic.upper=interval(1,2)", "only algorithms are tuned"),
        ("params.blurred.x=0.5", "nothing to tune"),
        ("params.blurred.x=0.1,0.2 tune.test_instances=eil7", 'unknown instance "eil7"'),
    ],
)
def test_a_faulty_tuning_is_refused_before_anything_is_written(capsys, override, message):
    assert main([*TUNE, *override.split()]) == 2
    assert message in capsys.readouterr().err
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("space", "values"),
    [
        ("cap=choice(null,0.5)", [None, 0.5]),
        ("cap=null,0.5", [None, 0.5]),
        ("cap=[null,0.5]", [None, 0.5]),
        ("cap=choice(null)", [None]),
        ("cap=choice(auto, 1, null)", ["auto", 1, None]),
        ("eager=choice(true,false,null)", [True, False, None]),
        ("mood=choice('null',none)", ["null", "none"]),
        ("words=choice([a,'b c'],null,d)", [("a", "b c"), None, ("d",)]),
    ],
)
def test_a_choice_holds_any_value_that_the_parameter_takes(space, values):
    (entrant,) = Tuning(load_tuning([*TUNE[1:], f"params.blurred.{space}"])).entrants
    assert [dimension.values for dimension in entrant.space.values()] == [values]


def test_a_multirun_takes_null_in_a_choice_too():
    jobs = load_multirun(["params.miaco.most_inversions=choice(null,3)"])
    assert [job.params["miaco"]["most_inversions"] for job in jobs] == [None, 3]


def test_a_null_can_win_and_is_drawn_and_run_as_one(monkeypatch):
    Path("blurred.py").write_text(BLURRED.replace("abs(self.x - 0.7)", "(self.cap or 0)"))
    Path("mine.yaml").write_text("params.blurred.cap: choice(null, 0.5)")
    raced = []
    monkeypatch.setattr(
        "antjam.orchestration.tuning.write._pictures", lambda _, one, *__: raced.append(one) or ()
    )
    assert main([*TUNE, "experiment=mine.yaml", "tune.runs=16", "seeds=2"]) == 0
    assert "cap: null" in outcome()[0]
    labels = figures.effects(raced[0], {}).axes[0].get_xticklabels()
    assert {label.get_text() for label in labels} == {"0.2", "0.5", "null"}
    winner = ["experiment=results/tune/tuned.yaml", "executor=inline", "report.figures=false"]
    assert main([*winner, "seeds=1"]) == 0
    assert list(load_runs("results/tuned").algorithm) == ["blurred(cap=null)"]


def test_a_tuning_that_is_resumed_under_another_optuna_says_so(capsys):
    command = [*TUNE[:-1], *SPACE, "tune.runs=8"]
    assert main(command) == 0
    assert f"Optuna {version('optuna')}" in outcome()[0]
    assert "Optuna" not in capsys.readouterr().err
    for path in Path("results/tune/provenance").iterdir():
        record = json.loads(path.read_text())
        record["versions"]["optuna"] = "4.0.0"
        path.write_text(json.dumps(record))
    for words in ([*command, "optimum.seconds=1"], command):
        assert main(words) == 0
        assert f"Optuna 4.0.0, and this is {version('optuna')}" in capsys.readouterr().err


def test_tuning_the_ants_by_iterations_is_warned_of(capsys):
    for unit in ("iterations", "evaluations"):
        main([*TUNE, "algorithms=saco", "params.saco.ants=range(1,9)", f"f_unit={unit}", "-n"])
        assert ("more are simply better" in capsys.readouterr().out) == (unit == "iterations")


def test_a_report_on_all_trials_says_that_they_met_different_changes():
    caution = "Their means and ranks do not compare"
    assert main([*TUNE, *SPACE, "tune.test_instances=eil76"]) == 0
    assert caution not in Page(Path("results/tune")).text
    assert main(["report", "results/tune"]) == 0
    assert caution in Page(Path("results/tune")).text


def test_a_named_variant_has_the_keys_of_its_parameters():
    grid = [*GRID, "report.figures=false", "output=out", "params.saco.ants=3"]
    run_experiment([*grid, "algorithms=saco", "params.saco.rho=0.71"], progress=False)
    named = [*grid, "algorithms=[saco,quick]", "variants.quick={algorithm: saco, rho: 0.71}"]
    done = run_experiment([*named, "statistics.control=quick"], progress=False)
    assert list(done.summary.algorithm) == ["saco(ants=3)", "quick"]
    assert list(done.summary["saco.rho"]) == [0.2, 0.71]
    assert len(load_runs("out")) == 12
    with pytest.raises(InputError, match=r"variants\.paco has the name of one of antjam's"):
        run_experiment([*grid, "variants.paco.algorithm=saco"])


def test_each_swept_parameter_has_a_column_and_a_figure(monkeypatch):
    monkeypatch.setattr("antjam.orchestration.report.figures.FIGURES", ("sweeps",))
    sweeps = ["params.saco.rho=[0.01,0.9]", "params.saco.restart=[true,false]"]
    run_experiment(
        [
            *GRID,
            "algorithms=[saco,paco]",
            *sweeps,
            "params.cyclic_traffic.upper=[2,5]",
            "output=out",
        ],
        progress=False,
    )
    summary = pd.read_csv("out/summary.csv")
    assert list(summary.columns[-3:]) == ["cyclic_traffic.upper", "saco.restart", "saco.rho"]
    assert summary["saco.rho"].isna().equals(summary.algorithm == "paco")
    assert len(list(Path("out/figures").glob("sweep-*.png"))) == 1 + 2 * 2
