import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError, load_instance, solve
from antjam.core.algorithms import MIACO
from antjam.core.environments import CyclicTraffic
from antjam.orchestration import load_runs, run_experiment
from tests.orchestration.user import TINY, add_puppet, files

pytestmark = pytest.mark.usefixtures("in_tmp_path")

HYDRA_APP = """
import copy, dataclasses, logging, os, signal, sys, warnings
import hydra
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

@dataclasses.dataclass
class Theirs:
    rate: float = 0.1

ConfigStore.instance().store(name="config", node=Theirs)
ConfigStore.instance().store(group="experiment", name="paper", node=Theirs)

def state():
    return {
        "environment": dict(os.environ),
        "logging": (logging.root.level, logging.root.handlers[:], logging.getLoggerClass()),
        "signals": [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)],
        "process": (os.getcwd(), sys.path[:], sys.argv[:], sys.excepthook, sys.stderr),
        "hydra": (GlobalHydra.instance().hydra, HydraConfig.get().job.name),
        "schemas": sorted(ConfigStore.instance().repo),
        "resolver": OmegaConf.create({"time": "${now:}"}).time,
        "composed": hydra.compose("config"),
    }

@hydra.main(config_name="config", version_base="1.3")
def main(_):
    OmegaConf.register_new_resolver("now", lambda *_: "theirs", replace=True)
    before = state()
    from antjam.orchestration import run_experiment
    summary = run_experiment(OVERRIDES, progress=False).summary
    print(summary.runs.sum(), [name for name, value in state().items() if value != before[name]])

main()
"""


def test_a_stored_row_equals_solve():
    run_experiment([*TINY, "algorithms=miaco", "environment_seed=[4,per_run]"])
    instance = load_instance("eil76", fraction=0.2)
    runs = load_runs(Path("out"))
    assert len(runs) == 6
    for row in runs.itertuples():
        draw = row.seed if row.environment_seed == "per_run" else 4
        traffic = CyclicTraffic(instance, m=0.25, seed=draw)
        run = solve(traffic, MIACO(), f=5, iterations=10, seed=row.seed)
        assert row.offline_performance == run.offline_performance
        assert np.array_equal(row.trace, run.trace)
        assert np.array_equal(row.best_tour, run.best_tour)


def test_the_tables_are_those_of_the_files_and_pandas_reads_the_runs(capsys):
    experiment = run_experiment([*TINY, "algorithms=[saco,paco]"], progress=False)
    assert capsys.readouterr() == ("", "")
    means = pd.read_parquet("out/runs").groupby("algorithm").offline_performance.mean()
    for summary in (experiment.summary, pd.read_csv("out/summary.csv")):
        assert list(summary.offline_performance) == pytest.approx([means["saco"], means["paco"]])
    assert list(experiment.tests.sign) == list(pd.read_csv("out/tests.csv").sign)
    assert list(load_runs(experiment.output, columns=["seed"]).seed) == [0, 1, 2] * 2


def test_failed_replicates_give_a_warning_and_a_table():
    Path("raise-1").touch()
    with pytest.warns(UserWarning, match="1 run failed"):
        experiment = run_experiment([*TINY, add_puppet()])
    assert list(experiment.failures.seed) == [1]


def test_bad_input_raises_and_writes_nothing():
    for overrides in (["f=0"], "seeds=5", {"seeds": 0}, {"seeds=5"}):
        with pytest.raises(InputError):
            run_experiment(overrides)
    with pytest.raises(InputError, match='no results in "nowhere"'):
        load_runs("nowhere")
    assert not files()


@pytest.mark.slow
def test_a_users_hydra_application_is_left_as_it_was():
    for folder in ("core", "conf"):
        Path(folder).mkdir()
        Path(folder, "__init__.py").write_text("raise ImportError")
    Path("conf/config.yaml").write_text("seeds: 99")
    overrides = [*TINY, "executor=local", "executor.cpus=1"]
    Path("app.py").write_text(f"OVERRIDES = {overrides}\n{HYDRA_APP}")
    done = subprocess.run([sys.executable, "app.py"], capture_output=True, text=True)
    assert (done.stderr, done.stdout) == ("", "3 []\n")
