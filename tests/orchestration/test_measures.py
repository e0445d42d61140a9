"""A user's measures and the recovery time, from stored runs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_experiment, load_runs
from antjam.orchestration.cli import main
from tests.orchestration.user import files, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

TWO = "algorithms=[saco,paco]"
REPORT = ["report", "out", "statistics.measure=worst.py"]


def write(value="run.trace.max()", header="pass", name="Worst"):
    Path("worst.py").write_text(
        f"from antjam.core import Measure\nclass {name}(Measure):\n    {header}\n"
        f"    def of(self, run):\n        return {value}\n"
    )


@pytest.mark.parametrize(("name", "higher"), [("Worst", False), ("Best", True)])
def test_a_measure_is_tested_and_ranked_from_the_stored_runs(name, higher):
    run(TWO)
    write(header=f"higher_is_better = {higher}", name=name)
    rows, older = files("out/runs"), pd.read_csv("out/summary.csv")
    assert main(REPORT) == 0
    summary, runs, name = pd.read_csv("out/summary.csv"), load_runs("out"), name.lower()
    values = runs.trace.map(max).groupby(runs.algorithm)
    assert summary[name].tolist() == pytest.approx(values.mean()[summary.algorithm].tolist())
    assert summary[f"{name}_std"].tolist() == pytest.approx(
        values.std()[summary.algorithm].tolist()
    )
    assert summary["rank"].tolist() == summary[name].rank(ascending=not higher).tolist()
    added = [name, f"{name}_std", f"{name}_ci_low", f"{name}_ci_high"]
    assert list(summary.columns) == [*older.columns, *added]
    assert pd.read_csv("out/tests.csv").measure.tolist() == [name]
    assert Path(f"out/tables/{name}-cyclic_traffic.tex").exists()
    assert files("out/runs") == rows


def test_a_measure_of_any_sign_is_drawn_in_its_own_values():
    run(TWO)
    write("-run.trace.max()", 'title = "minus the CPU"')
    (panel,) = load_experiment("out", REPORT[2:]).figure("worst").axes
    assert (panel.get_ylabel(), panel.get_ylim()[1] < 0) == ("Minus the CPU", True)


def test_a_later_report_runs_the_file_only_if_it_is_named(capsys):
    write(header="open('ran', 'w').close()")
    assert run(TWO, "statistics.measure=worst.py") == 0
    Path("ran").unlink()
    assert main(["report", "out"]) == 0
    assert "worst.py, which runs only if you name it" in capsys.readouterr().err
    assert not Path("ran").exists()
    assert "worst" not in pd.read_csv("out/summary.csv")


@pytest.mark.slow
def test_a_measure_gets_the_series_and_the_optima_that_it_asks_for(capsys):
    run("algorithms=[saco,adaptive_saco]")
    write("run.series['rho'][0] + run.optima.sum()", "needs_series = ['rho']; needs_optima = True")
    assert main(REPORT) == 2
    assert "it needs the series rho" in capsys.readouterr().err
    assert run("algorithms=[saco,adaptive_saco]", "statistics.measure=worst.py") == 0
    summary = pd.read_csv("out/summary.csv")
    assert summary.worst[1] == pytest.approx(
        0.5 + pd.read_csv("out/optima.csv").best_known.sum(), abs=0.0011
    )
    assert summary.note[0] == "not measured"
    assert "seeds of each" not in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"value": "1 / 0"}, "worst.py, line 5: ZeroDivisionError"),
        ({"value": "float('nan')"}, "worst.py, line 5: of() returned nan"),
        ({"value": "run.trace"}, "it must return one finite number"),
        ({"value": "run.trace.sort()"}, "read-only"),
        ({"name": "Seconds"}, '"seconds" is a column of summary.csv already'),
        ({"header": "higher_is_better = 'no'"}, "must be True or False"),
    ],
)
def test_a_fault_is_named_with_its_run_and_line_and_the_report_stays(given, message, capsys):
    run("seeds=[7]")
    write(**given)
    before = files("out")
    assert main(REPORT) == 2
    said = capsys.readouterr().err
    assert message in said
    assert ("saco on eil76[:15], cyclic_traffic, f=5, m=0.25, seed 7" in said) == ("value" in given)
    assert files("out") == before
    assert main(["check", "worst.py"]) in ((0, 1) if "sort" in given.get("value", "") else (1, 2))


def test_recovery_says_its_target_and_how_often_it_was_missed(capsys):
    def recovered(*words):
        capsys.readouterr()
        assert main(["report", "out", "statistics.measure=recovery_time", *words]) == 0
        return " ".join(capsys.readouterr().out.split()), pd.read_csv("out/summary.csv").iloc[0]

    run("params.saco.beta=1")
    second = np.array([*load_runs("out").trace])[:, 5:]
    said, row = recovered("statistics.within=0")
    assert "within 0% of its target, which is the period's last cost" in said
    assert row.recovery_time == pytest.approx((second.argmin(axis=1) + 1).mean())

    main(["report", "out", "statistics.measure=offline_error"])
    level = 1.3 * pd.read_csv("out/optima.csv").best_known[1]
    said, row = recovered("statistics.within=30")
    assert "which is the state's optimum" in said
    assert row.not_recovered == pytest.approx((second[:, -1] > level).mean())
    assert row.recovery_time == pytest.approx(
        np.minimum((second > level).sum(axis=1) + 1, 5).mean()
    )


def test_a_cell_uses_its_optima_only_if_all_its_runs_have_them(capsys):
    run("environment_seed=per_run", "seeds=1", "statistics.measure=offline_error")
    run("environment_seed=per_run", "statistics.measure=recovery_time")
    assert "which is the period's last cost" in " ".join(capsys.readouterr().out.split())


def test_a_tuning_refuses_a_measure_that_it_cannot_race_by(capsys):
    words = [
        "algorithms=saco",
        "params.saco.rho=interval(0.1,0.9)",
        "statistics.measure=recovery_time",
    ]
    assert main(["tune", *words]) == 2
    assert "cannot race by" in capsys.readouterr().err
