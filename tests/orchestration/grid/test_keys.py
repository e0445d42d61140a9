"""Stored rows are found by their keys, so the making of a key may never change."""

import hashlib
from pathlib import Path

import numpy as np
import pytest

from antjam.core import load_instance
from antjam.core.algorithms import SACO
from antjam.core.environments import CyclicTraffic
from antjam.orchestration.config import load_config
from antjam.orchestration.grid import Setup
from antjam.orchestration.grid.expand import expand

pytestmark = pytest.mark.usefixtures("in_tmp_path")

BASE = ["instances=eil76", "f=20", "m=0.25", "algorithms=miaco", "seeds=[7]"]
PLUGIN = (
    b"from antjam.core.algorithms import Algorithm\nclass Mine(Algorithm):\n    size: int = 1\n"
)

# A key here changes only with the revision of its algorithm or environment.
PINNED = {
    "": "a0279f17ad28156aaa51ea7fceb5d0a3",
    "seeds=[8]": "7c6a563771ed72316f307e90f1f5ca84",
    "f=100": "d22b96f62fe6ceae24842820d49e8b08",
    "m=0": "41caf79ee8651fd227ebd79095a90830",
    "iterations=500": "0b83c5354a79dcf428d3b06e2edb2c16",
    "instances=att532": "b47c7e28369ffcd8de0e31e6edf41a46",
    "instances=att532 cities.metric=euc_2d": "467c0249886f6bde3df6229464e7ee7e",
    "cities.fraction=0.5": "5de6920ff3142d47e7bf4cc39e2b5bb1",
    "diversity=true": "08b933edec4e4190b0aa1d514b3cf25b",
    "environment_seed=3": "3a7294cbf3cc4ab4facad42c1fe5daf4",
    "environment_seed=per_run": "d57d8ce67b1c3778cf67f075c3a29fb7",
    "algorithms=saco": "238c60ae8135b8de27571e9f42ed342f",
    "algorithms=paco": "c5648e0bc3c34ae818ba86fda877f097",
    "params.miaco.immigrants=2 params.miaco.beta=2": "5de3f8162bac0d1342e698dd8c30cb45",
    "params.cyclic_traffic.levels=[low,high]": "ce97a78a736f8917ec8045d27814940c",
    "environments=random_traffic": "f5492c128b71e1f7844ee50f4b32689d",
    "environments=weight_changes": "15d1efb57715aac9471f7e8234c96740",
    "environments=node_changes": "5bd62bc3f742e552f290ed7558d38de4",
    "environments=replay params.replay.files=hours.npy": "02f8d6167d86540bb58419855bf72bc2",
    "algorithms=mine.py": "2c99245080daca8f97455f0f605309c3",
    "algorithms=mine.py params.mine.size=2": "71413130549687b8a86bdf31ca6b9652",
}


def key(overrides=""):
    Path("mine.py").write_bytes(PLUGIN)
    np.save("hours.npy", np.ones((2, 76, 76)))
    (grid,) = expand(load_config([*BASE, *overrides.split()]))
    (replicate,) = grid.replicates()
    return replicate.key


def test_keys_are_pinned_and_each_ingredient_changes_them():
    assert {overrides: key(overrides) for overrides in PINNED} == PINNED
    assert len(set(PINNED.values())) == len(PINNED)


def test_a_key_is_the_hash_of_the_setup_and_the_seed():
    traffic = CyclicTraffic(instance := load_instance("eil76"), m=0.25)
    identity = (
        f'{{"algorithm": ["saco", "{SACO.revision}", {{"rho": 0.5}}], '
        f'"environment": ["cyclic_traffic", "{traffic.revision}", {{}}], "environment_seed": "0", '
        f'"f": 20, "instance": "{instance.digest}", "iterations": 100, "m": 0.25}}'
    )
    setup = Setup(environment=traffic, algorithm=SACO(rho=0.5), f=20, iterations=100)
    assert setup.id == hashlib.sha256(identity.encode()).hexdigest()[:16]
    assert setup.replicate(7).key == hashlib.sha256(f"{setup.id}:7".encode()).hexdigest()[:32]


@pytest.mark.parametrize(
    "overrides",
    [
        "params.miaco.immigrants=4 params.miaco.beta=5.0",
        "periods=50",
        "cities.metric=euc_2d",
        "executor=inline output=elsewhere statistics.test=welch",
    ],
)
def test_what_leaves_the_results_alone_leaves_the_key_alone(overrides):
    assert key(overrides) == PINNED[""]


def test_no_two_replicates_share_a_key():
    seeds = [*range(1000), 2**32, 2**32 + 1, 2**63 - 1]
    (grid,) = expand(load_config([*BASE, "f=[2,20]", f"seeds={seeds}"]))
    assert len({replicate.key for replicate in grid.replicates()}) == 2 * len(seeds)


def test_a_plugin_keeps_its_keys_when_moved_or_given_other_line_endings():
    Path("moved.py").write_bytes(PLUGIN.replace(b"\n", b"\r\n"))
    assert key("algorithms=moved.py") == PINNED["algorithms=mine.py"]


def test_a_new_parameter_keeps_old_keys_and_a_new_revision_does_not():
    class Grown(SACO):
        name = "saco"
        extra: int = 0

    class Revised(SACO):
        name, revision = "saco", "next"

    traffic = CyclicTraffic(load_instance("eil76"), m=0.25)
    old, grown, revised = (
        Setup(environment=traffic, algorithm=cls(), f=20, iterations=100).id
        for cls in (SACO, Grown, Revised)
    )
    assert old == grown != revised
