import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration import load_runs
from antjam.orchestration.cli import main
from antjam.orchestration.config import load_config
from antjam.orchestration.grid.expand import expand
from tests.orchestration.user import TINY, run

pytestmark = pytest.mark.usefixtures("in_tmp_path")

PLUGIN = "from antjam.core.algorithms import SACO\nclass Mine(SACO):\n    rho = {}\n"
SQUARE = "x,y\n0,0\n0,{0}\n{0},{0}\n{0},0\n"


def grid(*overrides):
    return expand(load_config([*TINY, *overrides]))[0]


def labels(column, *overrides):
    return [setup.columns[column] for setup in grid(*overrides).setups]


def write(path, text):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(text)


def test_a_list_makes_variants_and_the_default_keeps_the_plain_name():
    assert labels("algorithm", "algorithms=[saco,miaco]", "params.miaco.immigrants=[0,2,4]") == [
        *("saco", "miaco(immigrants=0)", "miaco(immigrants=2)", "miaco"),
    ]


def test_two_swept_parameters_make_every_combination():
    assert labels("algorithm", "params.saco.ants=[5,25]", "params.saco.rho=[0.2,0.5]") == [
        *("saco(ants=5)", "saco(ants=5, rho=0.5)", "saco", "saco(rho=0.5)"),
    ]


def test_a_list_parameter_sweeps_only_by_a_list_of_lists():
    key, label = "params.cyclic_traffic.levels", "cyclic_traffic(levels=[{}])".format
    assert labels("environment", f"{key}=[low,high]") == [label("low,high")]
    assert labels("environment", f"{key}=[[low,high],[low]]") == [label("low,high"), label("low")]


def test_draws_of_the_environment_are_labelled():
    assert labels("environment", "environment_seed=[0,3,per_run]") == [
        *("cyclic_traffic", "cyclic_traffic(seed=3)", "cyclic_traffic(seed=per_run)"),
    ]


def test_a_repeated_value_runs_once():
    assert len(grid("f=[5,5.0]", "algorithms=[saco,saco]", "seeds=[4,4,9]")) == 2


def test_a_copy_of_an_instance_runs_once_and_says_so():
    for name in ("a.csv", "b.csv"):
        write(name, SQUARE.format(1))
    copies = grid("instances=[a.csv,b.csv]", "cities.fraction=1")
    assert (len(copies.setups), copies.notes) == (
        1,
        ["b.csv has the same content as a.csv, so it runs once"],
    )


def test_instances_of_one_name_stay_apart():
    write("a/eil76.csv", SQUARE.format(1))
    write("b/eil76.csv", SQUARE.format(10))
    assert run("instances=[eil76,a/eil76.csv,b/eil76.csv]", "cities.fraction=1", "m=0") == 0
    means = pd.read_csv("out/summary.csv").set_index("instance").offline_performance
    assert set(load_runs("out").instance) == set(means.index) > {"eil76"}
    assert (means["eil76 @ a/eil76.csv"], means["eil76 @ b/eil76.csv"]) == (4, 40)


def test_plugins_of_one_name_stay_apart_and_take_parameters_by_file_or_class():
    write("v1.py", PLUGIN.format(0.3))
    write("v2.py", PLUGIN.format(0.4))
    overrides = "algorithms=[v1.py,v2.py]", "params.mine.ants=5", "params.v2.beta=2"
    assert labels("algorithm", *overrides) == [
        "mine(ants=5) @ v1.py",
        "mine(ants=5, beta=2) @ v2.py",
    ]


def test_an_edited_plugin_runs_anew_and_never_shares_a_mean():
    for rho in (0.3, 0.4):
        write("mine.py", PLUGIN.format(rho))
        assert run("algorithms=mine.py") == 0
        assert list(pd.read_csv("out/summary.csv").runs) == [3]
    main(["report", "out"])
    summary = pd.read_csv("out/summary.csv")
    assert (list(summary.runs), summary.algorithm.nunique()) == ([3, 3], 2)


def test_replay_runs_once_on_its_own_cities_with_m_null():
    np.save("hours.npy", np.stack([np.ones((5, 5)), np.full((5, 5), 3)]))
    replay = ["environments=replay", "params.replay.files=hours.npy", "environment_seed=[0,1]"]
    assert main([*TINY[2:], *replay, "m=[0.1,0.5]"]) == 0
    runs = load_runs("out")
    assert list(runs.offline_performance) == [(5 + 15) / 2] * 3
    assert runs.m.isna().all()
    assert runs.environment_seed.isna().all()


def test_replay_joins_other_environments_and_a_preset():
    np.save("hours.npy", np.ones((2, 5, 5)))
    both = ["environments=[cyclic_traffic,replay]", "params.replay.files=hours.npy"]
    (mixed,) = expand(load_config(["experiment=quick", "algorithms=saco", *both]))
    cells = [(setup.columns["instance"], setup.columns["m"]) for setup in mixed.setups]
    assert cells == [("eil76", 0.1), ("eil76", 0.5), ("hours", None)]


def test_a_grid_keeps_its_keys_on_the_way_to_a_cluster():
    write("mine.py", PLUGIN.format(0.3))
    here = grid("algorithms=[saco,mine.py]")
    there = pickle.loads(pickle.dumps(here))
    assert [r.key for r in there.replicates()] == [r.key for r in here.replicates()]
