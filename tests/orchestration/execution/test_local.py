"""The local Ray, and what can befall a run on it."""

import os
import signal
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest
from scipy.stats import ttest_ind

from antjam.orchestration import load_runs
from tests.orchestration.execution.runs import SEEDS, Command, alive, exposed, wait_until

pytestmark = pytest.mark.slow


def test_local_ray_stays_private_and_quiet_and_equals_inline(stage):
    more = ["algorithms=[saco,paco,miaco,puppet.py]", "m=[0.1,0.5]"]
    for name in ("core", "conf", "ray"):
        (stage.folder / name).mkdir()
        (stage.folder / name / "__init__.py").write_text("raise SystemExit('the user\\'s own')")
    stage.cue("hold", *range(SEEDS))
    with Command(stage.folder, *stage.grid, *more, "executor.cpus=2") as antjam:
        antjam.until(lambda: len({start.pid for start in stage.starts()}) == 2, "both cores")
        family = antjam.family()
        temporary = Path(family[0].cwd())
        assert "raylet" in {process.name() for process in family}
        assert {start.pid for start in stage.starts()} < {process.pid for process in family}
        assert not exposed(family)
        stage.clear()
        antjam.assert_exit(0)

    assert not alive(family)
    assert not temporary.exists()
    assert "ray" not in antjam.text.replace(str(stage.folder), "").lower()
    stage.assert_undisturbed(*more)
    runs = load_runs(stage.output).set_index(["m", "algorithm"]).sort_index().offline_performance
    tests = pd.read_csv(stage.output / "tests.csv")
    assert len(tests) == 2 * 6
    for test in tests.itertuples():
        expected = ttest_ind(runs[test.m, test.first], runs[test.m, test.second])
        assert (test.statistic, test.p_value) == pytest.approx(tuple(expected))


def ctrl_c(antjam):
    os.killpg(antjam.process.pid, signal.SIGINT)


def scheduler_ends_job(antjam):
    for process in [antjam.process, *antjam.family()]:
        with suppress(psutil.NoSuchProcess):
            process.terminate()


def kill_driver(antjam):
    os.killpg(antjam.process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("executor", "fault"),
    [("local", ctrl_c), ("local", scheduler_ends_job), ("local", kill_driver), ("inline", ctrl_c)],
)
def test_a_stopped_run_leaves_no_process_and_resumes(stage, executor, fault):
    stage.cue("hold", 2, 3, 4, 5)
    with Command(stage.folder, *stage.grid, f"executor={executor}", "executor.cpus=1") as antjam:
        antjam.until(lambda: 2 in {start.seed for start in stage.starts()}, "the third run")
        if fault is not ctrl_c:  # a row that is still inside Ray dies with it
            antjam.until(lambda: stage.stored() == [0, 1], "two rows")
        family = antjam.family()
        temporary = [Path(process.cwd()) for process in family[:1]]
        fault(antjam)
        antjam.assert_exit(-signal.SIGKILL if fault is kill_driver else 130)

    if fault is kill_driver:
        wait_until(lambda: not alive(family), "Ray to end")
    else:
        assert "To resume, give the same command:\n  antjam instances=eil76" in antjam.text
    assert not alive(family)
    assert not any(folder.exists() for folder in temporary)
    assert stage.stored() == [0, 1]
    stage.clear()
    stage.run("executor=inline")
    assert sorted(start.seed for start in stage.starts()) == [0, 1, 2, 2, 3, 4, 5]
    stage.assert_undisturbed()


def test_a_killed_worker_costs_nothing_and_a_faulty_replicate_only_itself(stage):
    stage.cue("hold", 0)
    stage.cue("raise", 2)
    stage.cue("crash", 4)
    with Command(stage.folder, *stage.grid, "executor.cpus=1") as antjam:
        (victim,) = antjam.until(stage.starts, "the first run")
        os.kill(victim.pid, signal.SIGTERM)
        antjam.until(lambda: [start.seed for start in stage.starts()].count(0) == 2, "a retry")
        (second,) = (start for start in stage.starts() if start.seed == 0 and start != victim)
        os.kill(second.pid, signal.SIGKILL)
        stage.clear("hold")
        antjam.assert_exit(1)

    assert stage.stored() == [0, 1, 3, 5]
    errors = pd.read_parquet(stage.output / "failures").set_index("seed").error
    assert errors[2].startswith("puppet.py, line")
    assert "ValueError: on cue" in errors[2]
    assert errors[4] == "Crash: the replicate ended its process with exit status 7"
    assert "2 of 6 runs failed" in antjam.text
    stage.clear()
    assert stage.run("executor=inline").failures.empty
    stage.assert_undisturbed()


@pytest.mark.parametrize("executor", ["local", "inline"])
def test_a_replicate_past_the_time_limit_fails_alone_and_is_tried_again(stage, executor):
    stage.cue("freeze", 1)
    before = set(psutil.Process().children(recursive=True))
    with pytest.warns(UserWarning, match="1 run failed"):
        experiment = stage.run(f"executor={executor}", "executor.cpus=2", "executor.time_limit=2")

    assert set(psutil.Process().children(recursive=True)) <= before
    assert stage.stored() == [0, 2, 3, 4, 5]
    assert list(experiment.failures.error) == ["TimeoutError: passed executor.time_limit=2 seconds"]
    stage.clear()
    stage.run("executor=inline")
    stage.assert_undisturbed()
