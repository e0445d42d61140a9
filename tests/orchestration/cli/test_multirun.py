import subprocess
from pathlib import Path

import psutil
import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.config import load_multirun
from tests.orchestration.user import ANTJAM, TINY, add_puppet, assert_undisturbed

pytestmark = pytest.mark.usefixtures("in_tmp_path")

TOLLS = """
from antjam.core.environments import Environment

class Tolls(Environment):
    toll: float = 1.0

    def costs(self, period):
        return self.instance.distances() + self.toll * period
"""


def outputs(*overrides):
    return [config.output for config in load_multirun(overrides)]


def test_a_job_keeps_its_folder_when_the_sweep_grows_or_is_reordered():
    assert outputs("f=5,10", "output=out") == ["out/f-5", "out/f-10"]
    assert set(outputs("f=5,10", "m=0,0.5")) < set(outputs("m=1,0.5,0", "f=range(5,20,5)"))


def test_jobs_with_outputs_of_their_own_get_no_subfolder():
    assert outputs("experiment=quick,paper") == ["results/quick", "results/paper"]
    assert outputs("seeds=1,2", "output=by/${seeds}") == ["by/1", "by/2"]


def test_paths_as_values_stay_apart_and_inside_the_output():
    folders = [
        Path(o) for o in outputs("instances=../a/b.csv,../a-b.csv,é.csv,è.csv", "output=out")
    ]
    assert len(set(folders)) == 4
    assert {folder.parent for folder in folders} == {Path("out")}


@pytest.mark.slow
def test_jobs_share_one_ray_whose_workers_run_plugins_beside_a_users_core_and_conf():
    for folder in ("core", "conf"):
        Path(folder).mkdir()
        Path(folder, "__init__.py").write_text("raise RuntimeError('the user has their own')")
    Path("mes péages, v1.py").write_text(TOLLS)
    grid = [add_puppet(), "environments=mes péages, v1.py", "params.tolls.toll=2"]
    command = [*ANTJAM, "-m", *TINY, *grid, "executor=local", "executor.cpus=1", "f=2,5"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "ray" not in done.stderr.lower()
    (worker,) = {int(mark.name.split()[1]) for mark in Path("starts").iterdir()}
    assert not psutil.pid_exists(worker) or psutil.Process(worker).status() == "zombie"
    assert {path.name for path in Path("out").iterdir()} == {"f-2", "f-5"}
    assert set(load_runs("out/f-2").environment) == {"tolls(toll=2)"}
    assert_undisturbed(*grid, output="out/f-5")


@pytest.mark.parametrize(
    ("sweep", "tenths"),
    [
        ("range(0.1,0.8,0.1)", [1, 2, 3, 4, 5, 6, 7]),
        ("range(0.9,0,-0.3)", [9, 6, 3]),
        ("sort(range(0.1,0.4,0.1),reverse=true)", [3, 2, 1]),
    ],
)
def test_a_range_has_the_decimals_that_were_typed(sweep, tenths):
    assert [job.m for job in load_multirun([f"m={sweep}"])] == [(n / 10,) for n in tenths]
