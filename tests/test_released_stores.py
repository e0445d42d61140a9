"""Each folder in stores/ was written by a release. Neither they nor these tests may ever change."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.cli import main

# With `seeds=3`, this wrote format-1.
GRID = [
    *("instances=eil76", "cities.fraction=0.2", "f=4", "m=0.25", "iterations=10"),
    *("environments=[cyclic_traffic,node_changes]", "algorithms=[saco,miaco]"),
    *("executor=inline", "report.figures=false"),
]


@pytest.fixture
def store(tmp_path):
    return shutil.copytree(Path(__file__).parent / "stores" / "format-1", tmp_path / "store")


def as_released(store):
    """Read the rows without antjam's help."""
    return pd.read_parquet(store / "runs").set_index("key").sort_index()


def assert_holds(store, released):
    rows = load_runs(store).set_index("key").loc[released.index, released.columns]
    pd.testing.assert_frame_equal(rows, released, check_exact=True, check_dtype=False)


def test_it_opens_whole(store):
    released = as_released(store)
    assert len(load_runs(store)) == len(released) == 12
    assert_holds(store, released)


def test_its_report_gives_the_released_figures(store):
    released = {name: pd.read_csv(store / name) for name in ("summary.csv", "tests.csv")}
    for name in released:
        (store / name).unlink()
    assert main(["report", str(store), "report.figures=true"]) == 0
    for name, table in released.items():
        pd.testing.assert_frame_equal(pd.read_csv(store / name)[table.columns], table)
    assert "miaco" in (store / "report.html").read_text("utf-8")


def test_it_can_be_extended(store):
    released = as_released(store)
    experiment = run_experiment([*GRID, "seeds=5", f"output={store}"], progress=False)
    assert experiment.summary.runs.tolist() == [5] * 4
    assert_holds(store, released)
    # A seed is computed again only under a new revision.
    identity = ["environment", "environment_revision", "algorithm", "algorithm_revision", "seed"]
    assert not load_runs(store).duplicated(identity).any()
