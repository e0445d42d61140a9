"""Each fault ends with the rows of an undisturbed run: none lost, none twice."""

import resource
import signal
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

from antjam.core import InputError
from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.store import store
from tests.orchestration.user import (
    add_puppet,
    assert_undisturbed,
    files,
    run,
    started,
    started_seeds,
    stored_seeds,
    wait_until,
)

pytestmark = pytest.mark.usefixtures("in_tmp_path")


@pytest.fixture
def grid(in_tmp_path):
    return [add_puppet(), "seeds=6"]


def assert_resumes(grid, computing):
    started_seeds()
    assert run(*grid) == 0
    assert started_seeds() == computing
    assert stored_seeds() == list(range(6))
    assert_undisturbed(*grid)


@pytest.mark.slow
def test_rows_are_stored_while_the_grid_runs_and_outlive_sigkill(grid):
    Path("hold-4").touch()
    with started(*grid) as driver:
        wait_until(lambda: stored_seeds() == [0, 1, 2, 3])
        driver.kill()
        assert driver.wait() == -signal.SIGKILL
    Path("hold-4").unlink()
    assert_resumes(grid, computing=[4, 5])


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="it limits another process's files")
def test_a_full_disk_is_retried_then_named_and_the_store_still_opens(grid):
    Path("hold-4").touch()
    with started(*grid) as driver:
        wait_until(lambda: stored_seeds() == [0, 1, 2, 3])
        resource.prlimit(driver.pid, resource.RLIMIT_FSIZE, (1000, 1000))  # a part is larger
        Path("hold-4").unlink()
        *_, retry, fault, command = driver.communicate()[1].splitlines()[:-1]
    assert driver.returncode == 1
    assert "Trying again" in retry
    assert fault.startswith("antjam: cannot write runs/")
    assert "free space" in fault
    assert "To resume" in command
    assert not list(Path("out/runs").glob(".*"))
    assert_resumes(grid, computing=[4, 5])


@pytest.mark.slow
def test_two_drivers_both_finish_and_each_key_counts_once(grid):
    Path("hold-0").touch()
    with started(*grid) as first, started(*grid) as second:
        wait_until(lambda: len(list(Path("starts").iterdir())) == 2)
        Path("hold-0").unlink()
        assert (first.wait(), second.wait()) == (0, 0)
    assert list(pd.read_csv("out/summary.csv").runs) == [6]
    assert list(load_runs("out").seed) == list(range(6))
    assert_resumes(grid, computing=[])


def test_only_added_seeds_and_algorithms_run(grid):
    run(*grid, "seeds=4")
    before = files("out/runs")
    assert_resumes(grid, computing=[4, 5])
    started_seeds()
    assert run(*grid, "algorithms=[puppet.py,saco]") == 0
    assert started_seeds() == []
    assert list(pd.read_csv("out/summary.csv").runs) == [6, 6]
    assert before.items() <= files("out/runs").items()


def test_a_failed_replicate_is_recorded_and_tried_again(grid, capsys):
    for cue in ("raise-2", "raise-3"):
        Path(cue).touch()
    assert run(*grid) == 1
    assert "2 of 6 runs failed" in capsys.readouterr().err
    Path("raise-3").unlink()
    assert run(*grid) == 1
    assert started_seeds() == [0, 1, 2, 2, 3, 3, 4, 5]
    (failure,) = pd.read_parquet("out/failures").itertuples()
    assert failure.seed == 2
    assert failure.error.startswith("puppet.py, line ")
    assert "ValueError: on cue" in failure.error
    Path("raise-2").unlink()
    assert_resumes(grid, computing=[2])
    assert not files("out/failures")


def test_a_truncated_part_is_named_set_aside_and_computed_again(grid, capsys):
    run(*grid, "seeds=2")
    damaged = {path: data[: len(data) // 2] for path, data in files("out/runs").items()}
    run(*grid)
    for path, data in damaged.items():
        path.write_bytes(data)
    with pytest.warns(UserWarning, match="is damaged"):
        assert list(load_runs("out").seed) == [2, 3, 4, 5]
    assert_resumes(grid, computing=[0, 1])
    assert f"{path.name} is set aside" in capsys.readouterr().err
    assert sorted(files("out/damaged").values()) == sorted(damaged.values())


def test_a_part_damaged_during_a_run_does_not_pass_for_a_whole_report(grid, monkeypatch, capsys):
    def truncate(_):
        for path in files("out/runs"):
            path.write_bytes(b"PAR1")

    with monkeypatch.context() as patch:
        run(*grid, "seeds=2")
        patch.setattr(store.Store, "tidy", truncate)
        assert run(*grid) == 1
    assert "To resume" in capsys.readouterr().err
    assert_resumes(grid, computing=list(range(6)))


def test_a_newer_store_is_named_and_left_untouched(grid, capsys):
    run(*grid, "seeds=2")
    table = pq.read_table(next(iter(files("out/runs")))).drop_columns("trace")
    pq.write_table(table.replace_schema_metadata({"antjam.format": "2"}), "out/runs/0.parquet")
    Path("out/runs/truncated.parquet").touch()
    before = files("out")
    assert (run(*grid), main(["report", "out"])) == (2, 2)
    assert capsys.readouterr().err.count('runs/0.parquet in the output "out" has format 2') == 2
    with pytest.raises(InputError, match="newer antjam"), pytest.warns(match="damaged"):
        load_runs("out")
    assert files("out") == before
