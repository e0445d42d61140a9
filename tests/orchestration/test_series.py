"""Series, from the command to the store and the figures."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError
from antjam.orchestration import load_experiment, load_runs
from antjam.orchestration.cli import main
from tests.orchestration.user import files, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

MINE = """
from antjam.core.algorithms import SACO

class Mine(SACO):
    def observe(self):
        return {"step": self.colony.state.iteration}
"""
BOTH = "algorithms=[saco,mine.py]"


@pytest.fixture(autouse=True)
def _mine(in_tmp_path):
    Path("mine.py").write_text(MINE)


def test_a_finished_output_gets_its_series_once_and_keeps_its_rows(capsys):
    run(BOTH)
    rows, before = files("out/runs"), load_runs("out")
    capsys.readouterr()
    assert run(BOTH, "record=[step]") == 0
    assert "3 of these are stored, but lack the series step" in capsys.readouterr().err
    assert run(BOTH, "record=[step,branching]", "seeds=4") == 0
    assert run(BOTH, "record=[branching,step]", "seeds=4") == 0
    assert "8 already in out, 0 to compute" in capsys.readouterr().err

    runs = load_runs("out")
    assert rows.items() <= files("out/runs").items()
    pd.testing.assert_frame_equal(
        runs[runs.seed < 3][before.columns].reset_index(drop=True), before
    )
    assert [own is None or own.tolist() for own in runs["series.step"]] == [[*range(1, 11)]] * 4 + [
        True
    ] * 4
    assert {len(own) for own in load_runs("out", columns=["series.branching"]).iloc[:, 0]} == {10}
    assert pd.read_csv("out/summary.csv").runs.tolist() == [4, 4]
    with pytest.raises(InputError, match=r"the output has series\.branching, series\.step"):
        load_runs("out", columns=["series.rho"])


def test_each_series_is_drawn_as_the_mean_of_the_runs_that_have_it():
    run(
        BOTH,
        "record=[entropy]",
        "seeds=2",
        "f_unit=[iterations,evaluations]",
        "f_by_unit={evaluations:50}",
    )
    run(BOTH, "seeds=3")
    runs = load_runs("out").query("algorithm == 'saco' and f_unit == 'iterations' and seed < 2")
    experiment = load_experiment("out")
    drawn = experiment.figure("entropy").axes[0].lines[0].get_ydata()
    np.testing.assert_allclose(drawn[~np.isnan(drawn)], np.mean([*runs["series.entropy"]], axis=0))
    assert "entropy-cyclic_traffic-eil76_15-evaluations" in experiment.figures


def test_diversity_is_a_series_however_it_is_asked_for():
    run("diversity=true", "output=old")
    assert run("record=[diversity]", "statistics.measure=diversity") == 0
    old, new = load_runs("old"), load_runs("out")
    np.testing.assert_equal([*old["series.diversity"]], [*new["series.diversity"]])
    assert (
        pd.read_csv("old/summary.csv").diversity[0] == pd.read_csv("out/summary.csv").diversity[0]
    )
    run("output=plain")
    pd.testing.assert_frame_equal(*(load_runs(o).loc[:, :"positions"] for o in ("out", "plain")))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([BOTH, "record=[stepp]"], 'has the series "stepp"; did you mean "step"?'),
        (["record=[rho]"], "they have branching, diversity, entropy"),
        (["record=[detections]"], "params.saco.detectors=3"),
    ],
)
def test_a_name_that_no_algorithm_has_is_refused_before_the_run(words, message, capsys):
    assert run(*words) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()


def test_a_stored_run_that_fails_when_it_is_recorded_is_named_and_kept(capsys):
    Path("mine.py").write_text(MINE.replace("self.colony.state.iteration", "1 / 0"))
    assert run("algorithms=mine.py") == 0
    assert run("algorithms=mine.py", "record=[step]") == 1
    assert "seed 0: mine.py, line 6: ZeroDivisionError" in capsys.readouterr().err
    assert len(load_runs("out")) == 3


def test_every_later_report_says_that_recording_disturbed_a_run(capsys):
    Path("mine.py").write_text(MINE.replace("return", "self.beta = 0; return"))
    assert main(["check", "mine.py"]) == 0
    assert "recording its series leads it another way" in capsys.readouterr().out
    run("algorithms=mine.py", "record=[entropy]")
    capsys.readouterr()
    main(["report", "out"])
    assert "series of 3 of the runs of mine do not belong" in capsys.readouterr().err


def test_the_report_gives_the_share_of_missed_changes_and_null_keeps_the_keys(capsys):
    run()
    assert run("params.saco.detectors=[null,0,3]") == 0
    said = capsys.readouterr()
    assert "3 already in out" in said.err
    assert "saco(detectors=0) 100%, saco(detectors=3) 0%" in " ".join(said.out.split())
    np.testing.assert_equal(pd.read_csv("out/summary.csv").missed_changes.values, [np.nan, 1, 0])
