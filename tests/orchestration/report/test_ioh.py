"""The export for IOHprofiler, as iohinspector reads it."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_runs
from tests.orchestration.user import run

# .ci/run makes this environment. One of its packages would hide our tests/ in antjam's own.
PYTHON = Path(__file__).parents[3] / ".venv/iohinspector/bin/python"
READ = """
import json, iohinspector
manager = iohinspector.DataManager()
manager.add_folder("out/ioh")
print(json.dumps(manager.load(monotonic=False, include_meta_data=True).to_dicts()))
"""


@pytest.mark.slow
@pytest.mark.skipif(not (PYTHON.exists() or "CI" in os.environ), reason="needs iohinspector")
@pytest.mark.usefixtures("in_tmp_path")
def test_iohinspector_loads_each_period_as_a_run():
    units = [
        "f_unit=[iterations,evaluations,milliseconds]",
        "f_by_unit={evaluations:60,milliseconds:2}",
    ]
    assert run("algorithms=[saco,paco]", "periods=3", "report.ioh=true", *units) == 0
    done = subprocess.run([PYTHON, "-c", READ], capture_output=True, text=True, check=True)
    theirs = pd.DataFrame(json.loads(done.stdout))
    assert theirs.data_id.nunique() == 2 * 3 * 3 * 3
    by_run = theirs.groupby("data_id")
    assert (by_run.raw_y.min() == by_run.best_y.first()).all()
    assert set(by_run.evaluations.max()) == {5, 60, 2000}

    ours = load_runs("out").query("f_unit == 'iterations' and algorithm == 'paco'")
    own = theirs[(theirs.algorithm_name == "paco") & (theirs.suite == "antjam, in iterations")]
    assert set(own.function_name) == {"eil76[:15], cyclic_traffic, f = 5, m = 0.25"}
    for costs, (_, steps) in zip(
        np.reshape([*ours.trace], (9, 5)), own.groupby("run_id"), strict=True
    ):
        assert (
            steps.set_index("evaluations").raw_y.reindex(range(1, 6)).ffill().tolist()
            == costs.tolist()
        )
