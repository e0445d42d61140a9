"""stores/release-1.1 is format 1 with all that 1.1 added. Neither it nor these tests may change."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.cli import main

# With `seeds=3`, this wrote it. The plug-in's folder was then renamed in the provenance.
GRID = [
    *("instances=eil76", "cities.fraction=0.2", "f=60", "f_unit=evaluations", "periods=3"),
    *("m=0.25", "environments=[cyclic_traffic,dbgp]", "algorithms=[miaco,steady.py]"),
    *("diversity=true", "report.tours=true", "statistics.measure=relative_error"),
    *("executor=inline", "report.figures=false"),
]


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(Path(__file__).parent / "stores" / "release-1.1", tmp_path / "store")


def test_it_opens_whole(store):
    released = pd.read_parquet(store / "runs").set_index("key")
    rows = load_runs(store).set_index("key").loc[released.index, released.columns]
    assert len(rows) == 12
    pd.testing.assert_frame_equal(rows, released, check_exact=True, check_dtype=False)


def test_its_report_gives_the_released_errors_and_routes_without_solving(store):
    names = ("summary.csv", "tests.csv", "optima.csv", "tours.csv")
    released = {name: pd.read_csv(store / name) for name in names}
    for name in names:
        (store / name).unlink()
    assert main(["report", str(store)]) == 0
    for name, table in released.items():
        pd.testing.assert_frame_equal(pd.read_csv(store / name)[table.columns], table)
    assert len(list((store / "optima").iterdir())) == 1


def test_its_kept_source_extends_its_runs(store):
    shutil.copy(next(store.glob("sources/*/steady.py")), "steady.py")
    experiment = run_experiment([*GRID, "seeds=5", f"output={store}"], progress=False)
    assert experiment.summary.runs.tolist() == [5] * 4
    # A seed is computed again only under a new revision.
    identity = ["environment", "environment_revision", "algorithm", "algorithm_revision", "seed"]
    assert not load_runs(store).duplicated(identity).any()
