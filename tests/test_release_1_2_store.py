"""stores/release-1.2 has series, vehicles and a timed tour. Neither it nor this file may change."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_runs, run_experiment
from antjam.orchestration.cli import main

# Each with `seeds=3`, and then `antjam report`, these wrote it. Its folder was then renamed
# in the provenance.
SHARED = [
    *("f=3", "periods=3", "algorithms=[saco,memetic]", "record=[entropy]", "report.tours=true"),
    *("executor=inline", "report.figures=false"),
]
CITIES = ["instances=eil76", "cities.fraction=0.2", "m=0.25"]
GRIDS = [
    [*CITIES, "params.saco.detectors=1"],
    [*CITIES, "environments=dbgp", "vehicles.capacity=30", "vehicles.demand_seed=0"],
    ["environments=departures", "params.departures.files=hours.npy", "params.departures.slot=60"],
]


def write_hours():
    slot, i, j = np.indices((4, 8, 8))
    np.save("hours.npy", (i != j) * (5.0 + (7 * i + 3 * j + 11 * slot * i * j) % 23))


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(Path(__file__).parent / "stores" / "release-1.2", tmp_path / "store")


def test_it_opens_whole(store):
    released = pd.read_parquet(store / "runs").set_index("key")
    rows = load_runs(store).set_index("key").loc[released.index, released.columns]
    assert rows.groupby("problem_name").size().to_dict() == {"timed": 6, "tour": 6, "vehicles": 6}
    pd.testing.assert_frame_equal(rows, released, check_exact=True, check_dtype=False)


def test_its_report_gives_the_released_tables_and_routes(store):
    names = ("summary.csv", "tests.csv", "tours.csv")
    released = {name: pd.read_csv(store / name) for name in names}
    for name in names:
        (store / name).unlink()
    assert main(["report", str(store), "report.tours=true", "report.figures=false"]) == 0
    for name, table in released.items():
        pd.testing.assert_frame_equal(pd.read_csv(store / name)[table.columns], table)


def test_a_measure_reads_its_series(store):
    Path("last.py").write_text(
        "from antjam.core import Measure\n"
        "class Last(Measure):\n"
        "    needs_series = ['entropy']\n"
        "    def of(self, run): return run.series['entropy'][-1]\n"
    )
    assert main(["report", str(store), "statistics.measure=last.py", "report.figures=false"]) == 0
    assert pd.read_csv(store / "summary.csv")["last"].gt(0).tolist() == [True] * 6


@pytest.mark.slow
def test_its_commands_find_their_runs_again(store):
    write_hours()
    for grid in GRIDS:
        experiment = run_experiment([*SHARED, *grid, "seeds=4", f"output={store}"], progress=False)
        assert experiment.summary.runs.tolist() == [4] * 2
    # A seed is computed again only under a new revision.
    identity = ["environment", "environment_revision", "algorithm", "algorithm_revision", "seed"]
    assert not load_runs(store).duplicated(identity).any()
