"""antjam as a user drives it, on grids that take milliseconds."""

import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow.dataset

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.config import load_config
from antjam.orchestration.grid.expand import expand
from antjam.orchestration.store import Store

ANTJAM = [sys.executable, "-P", "-m", "antjam.orchestration"]
TINY = [
    *("instances=eil76", "cities.fraction=0.2", "f=5", "m=0.25", "iterations=10", "seeds=3"),
    *("algorithms=saco", "executor=inline", "report.figures=false", "output=out"),
]


def run(*words):
    """Run the tiny grid in this process, and return the exit status."""
    return main([*TINY, *words])


@contextmanager
def started(*words):
    """Start the tiny grid as a process of its own."""
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen([*ANTJAM, *TINY, *words], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def add_puppet():
    """Put a plug-in here that obeys files such as `hold-3`, and return its override."""
    for name in ("puppet.py", "strings.py"):
        shutil.copy(Path(__file__).parent / "execution" / name, ".")
    Path("starts").mkdir()
    return "algorithms=puppet.py"


def started_seeds():
    """Return the seeds that the puppet began since the last call."""
    marks = list(Path("starts").iterdir())
    for mark in marks:
        mark.unlink()
    return sorted(int(mark.name.split()[0]) for mark in marks)


def stored_seeds(output="out"):
    """Read the parts without antjam's help, so that a second copy shows."""
    if not any(Path(output, "runs").glob("*.parquet")):
        return []
    return sorted(pyarrow.dataset.dataset(f"{output}/runs").to_table()["seed"].to_pylist())


def assert_undisturbed(*words, output="out"):
    """Compare an output with the same grid, computed here and stored in one go."""
    (grid,) = expand(load_config([*TINY, *words]))
    Store("undisturbed").add_runs([setup.run(seed) for setup, seed, _ in grid.replicates()])
    ours, theirs = (load_runs(place).drop(columns="seconds") for place in (output, "undisturbed"))
    pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def files(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
