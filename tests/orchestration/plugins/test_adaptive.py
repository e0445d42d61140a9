"""What a grid tells of a plug-in's own doing: its count, its moving parameters, its warnings."""

from pathlib import Path

import pyarrow.parquet as pq
import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.store.parts import encode
from tests.orchestration.check.plugins import ALGORITHM
from tests.orchestration.user import run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

ADAPTIVE = """
from antjam.core.algorithms import SACO

class Mine(SACO):
    def search(self, trace):
        self.rho = 0.9
        return super().search(trace)
"""
COSTING = "cost = self.costs[tour, np.roll(tour, -1)].sum()"
HELPER = """
def cost_of(algorithm, tour):
    algorithm.evaluations_used += 1
    return algorithm.costs[tour, np.roll(tour, -1)].sum()
"""
COUNTED = ("algorithms=mine.py", "f_unit=evaluations", "periods=2")


def test_a_plug_in_may_count_in_a_helper_function():
    Path("mine.py").write_text(ALGORITHM.replace(COSTING, "cost = cost_of(self, tour)") + HELPER)
    assert run(*COUNTED) == 0
    assert load_runs("out").trace_ends[0].tolist() == list(range(1, 11))


def test_one_that_only_names_the_count_is_refused_before_the_grid(capsys):
    Path("mine.py").write_text(ALGORITHM.replace(COSTING, f"{COSTING}; self.evaluations_used = 0"))
    assert run(*COUNTED, "--dry-run") == 2
    assert "shuffle does not count them: its count has stood at 0" in capsys.readouterr().err


def test_one_that_crashes_in_its_trial_takes_only_its_runs_along():
    Path("mine.py").write_text(ALGORITHM.replace(COSTING, "os._exit(3)"))
    assert run(*COUNTED, "algorithms=[saco,mine.py]", "seeds=1", "executor.time_limit=60") == 1
    assert load_runs("out").algorithm.tolist() == ["saco"]


def test_rows_of_a_release_that_ignored_a_moving_parameter_are_warned_of(capsys):
    Path("mine.py").write_text(ADAPTIVE)
    both = "algorithms=[saco,mine.py]"
    assert run(both, "seeds=2") == 0
    assert "mid-run" not in capsys.readouterr().err
    for part in Path("out/runs").iterdir():  # as 1.1 wrote it
        older = encode(pq.read_table(part).drop_columns("algorithm_moved"))
        part.unlink()
        part.with_name(f"{part.name.partition('.')[0]}.parquet").write_bytes(older)

    for status in (run(both, "seeds=3"), main(["report", "out"])):
        assert status == 0
    assert capsys.readouterr().err.count("mine sets rho in mid-run") == 2
    assert "computed 2 of its runs" in Path("out/report.html").read_text()

    Path("mine.py").write_text(ADAPTIVE + "    revision = 2\n")
    assert run(both, "seeds=3") == 0
    told = capsys.readouterr().err
    assert "3 to compute" in told
    assert "mid-run" not in told


def test_a_warning_in_a_worker_reaches_the_user_once(capsys):
    Path("mine.py").write_text(ADAPTIVE.replace("rho = 0.9", "restart = True"))
    assert run("algorithms=mine.py", "executor.time_limit=60") == 0
    assert capsys.readouterr().err.count("mine sets restart in a run") == 1
