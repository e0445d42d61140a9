"""Errors against the optimum, from the command to the files."""

import shutil
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError, load_instance
from antjam.core.environments import CyclicTraffic
from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.cli import main
from antjam.orchestration.config import load_config
from antjam.orchestration.grid.expand import expand
from antjam.orchestration.store import Store

pytestmark = pytest.mark.usefixtures("in_tmp_path")

GRID = [
    *("instances=eil76", "cities.fraction=0.1", "f=3", "m=0.5", "iterations=14", "seeds=3"),
    *("algorithms=saco", "params.saco.ants=1", "params.saco.beta=0", "executor=inline"),
    *("report.figures=false", "output=out"),
]
ERROR = "statistics.measure=relative_error"
CLAIMING = """
from antjam.core.environments import Environment

class Claiming(Environment):
    claim: float = 1.0

    def costs(self, period):
        return self.instance.distances()

    def known_optimum(self, period):
        return self.claim
"""


def run(*overrides):
    return run_experiment([*GRID, *overrides], progress=False)


def optima(seed=0):
    environment = CyclicTraffic(load_instance("eil76", fraction=0.1), m=0.5, seed=seed)
    tours = np.array([(0, *rest) for rest in permutations(range(1, 7))])
    return np.array(
        [environment.costs(p)[tours, np.roll(tours, -1, 1)].sum(1).min() for p in range(4)]
    )


def test_errors_are_against_each_states_optimum():
    summary = run(ERROR).summary.iloc[0]
    best, traces = optima()[np.arange(14) // 3 % 4], np.stack(load_runs("out").trace)
    assert summary.offline_error == pytest.approx((traces - best).mean())
    assert summary.relative_error == pytest.approx(100 * (traces / best - 1).mean())
    assert summary.error_before_change == pytest.approx(
        (traces - best)[:, [2, 5, 8, 11, 13]].mean()
    )
    assert summary.relative_error_at_most == summary.relative_error > 0

    table = pd.read_csv("out/optima.csv")
    assert (
        " ".join(table.columns[:7]) == "instance environment m state best_known lower_bound proven"
    )
    assert (list(table.state), table.proven.all()) == ([0, 1, 2, 3], True)
    assert list(table.best_known) == list(table.lower_bound) == pytest.approx(optima())


def test_each_draw_has_its_own_optima_in_every_unit():
    units = "f_unit=[evaluations,milliseconds]", "periods=4", "environment_seed=per_run"
    summary = run(ERROR, *units).summary
    mean = np.mean([optima(seed) for seed in range(3)])
    assert list(summary.f_unit) == ["evaluations", "milliseconds"]
    assert list(summary.offline_performance - summary.offline_error) == pytest.approx([mean] * 2)
    assert len(pd.read_csv("out/optima.csv")) == 12
    assert "not bit-identical" in Path("out/report.html").read_text("utf-8")


def test_a_state_is_solved_once_and_no_replicate_runs_again(capsys):
    run()
    assert main([*GRID, ERROR, "f=[3,5]"]) == 0
    assert main([*GRID, ERROR, "optimum.seconds=20"]) == 0
    said = capsys.readouterr().err
    assert "0 known, 4 to solve" in said
    assert "3 already in out, 3 to compute" in said
    assert "4 states to measure errors against: 4 known\n" in said
    assert len(pd.read_parquet("out/optima")) == 4


def test_a_report_adds_errors_to_an_output_of_the_first_release():
    shutil.copytree(Path(__file__).parents[1] / "stores/format-1", "old")
    before = load_runs("old")
    assert main(["report", "old", ERROR, "executor=inline", "report.figures=false"]) == 0
    assert (pd.read_csv("old/summary.csv").relative_error >= 0).all()
    assert load_runs("old").key.equals(before.key)


def test_stored_runs_and_later_attempts_only_tighten_a_bracket():
    run(ERROR)
    rows = pd.read_parquet("out/optima").to_dict("records")
    shutil.rmtree("out/optima")
    loose = [row | {"upper": 9 * row["upper"], "lower": row["lower"] / 2} for row in rows]
    Store("out").add_brackets(loose)
    Store("out").add_brackets([row | {"key": row["state"], "lower": 1.0} for row in loose])
    run("algorithms=[saco,memetic]")
    summary, table = run(ERROR).summary.iloc[0], pd.read_csv("out/optima.csv")
    assert list(table.best_known) == list(2 * table.lower_bound) == pytest.approx(optima())
    assert not table.proven.any()
    assert summary.relative_error_at_most == pytest.approx(100 + 2 * summary.relative_error)
    assert "against the best known tour" in Path("out/report.html").read_text("utf-8")


def test_an_environment_that_knows_its_optimum_is_believed_until_a_run_beats_it(capsys):
    Path("claiming.py").write_text(CLAIMING)
    summary = run(ERROR, "environments=claiming.py").summary
    assert list(summary.offline_performance - summary.offline_error) == pytest.approx([1])
    assert pd.read_parquet("out/optima").tour.isna().all()

    summary = run(ERROR, "environments=claiming.py", "params.claiming.claim=1e6").summary
    assert summary.offline_error[0] >= 0
    assert not pd.read_csv("out/optima.csv").proven.any()
    assert "A run beat the optimum that claiming" in capsys.readouterr().err


def test_a_plug_in_that_does_not_count_is_refused_before_anything_is_written():
    Path("mine.py").write_text(
        "from antjam.core.algorithms import Algorithm\nclass Mine(Algorithm): pass"
    )
    with pytest.raises(InputError, match="mine does not count them"):
        run("algorithms=[saco,mine.py]", "f_unit=evaluations")
    assert not Path("out").exists()


def test_a_unit_has_its_own_f_until_one_is_typed():
    def paces(*overrides):
        (grid,) = expand(load_config(["experiment=fair", "algorithms=saco", *overrides]))
        return {(setup.f_unit, setup.f, setup.periods) for setup in grid.setups}

    assert paces("f_unit=evaluations", "f=7") == {("evaluations", 7, 25)}
    assert len({f for _, f, _ in paces()}) == 3


def test_under_dbgp_one_state_is_solved_for_all_and_none_if_the_optimum_is_known():
    run(ERROR, "environments=dbgp", "environment_seed=per_run")
    assert len(pd.read_parquet("out/optima")) == 1
    summary = run(ERROR, "environments=dbgp", "cities.fraction=1").summary.iloc[0]
    assert summary.offline_performance - summary.offline_error == pytest.approx(538)
    assert pd.read_parquet("out/optima").tour.count() == 1


def test_a_plug_in_may_have_the_name_of_a_later_built_in():
    Path("dbgp.py").write_text(CLAIMING.replace("Claiming", "DBGP"))
    summary = run(ERROR, "environments=dbgp.py", "params.dbgp.claim=2").summary.iloc[0]
    assert summary.offline_performance - summary.offline_error == pytest.approx(2)
