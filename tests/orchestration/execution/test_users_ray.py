"""The Python API in a script that uses Ray itself."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from antjam.orchestration.execution import local_ray
from tests.orchestration.execution.runs import PATIENCE, assert_same_rows, kill_family, private_ray

pytestmark = pytest.mark.slow

SCRIPT = """
import json, logging, os, signal, sys
import psutil, ray
from antjam.orchestration import run_experiment

def state():
    handlers = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    return dict(os.environ), handlers, logging.root.handlers[:], logging.root.level

grid = json.loads(sys.argv[1])
before = state()
run_experiment([*grid, "executor.cpus=1"])
assert state() == before
assert not ray.is_initialized() and not psutil.Process().children()

os.environ["NODE_NAME"] = "users"
ray.init(address="local", include_dashboard=False, num_cpus=2, _memory=2**30)
before = state()
run_experiment([*grid, "output=joined"])
assert state() == before

run_experiment([*grid, "output=large", "environments=large.py", "seeds=3"])
assert ray.get(ray.remote(lambda: "still there").remote()) == "still there"
ray.shutdown()
"""

# Two runs at once would trip over each other's folder.
LARGE = """
import os, time
from antjam.core.environments import Environment

class Large(Environment):
    def memory_bytes(self):
        return 2**40

    def costs(self, period):
        os.mkdir("all-the-memory")
        time.sleep(0.1)
        os.rmdir("all-the-memory")
        return self.instance.distances()
"""


def test_a_script_gets_a_private_ray_until_it_starts_its_own(stage):
    (stage.folder / "script.py").write_text(SCRIPT)
    (stage.folder / "large.py").write_text(LARGE)
    home = local_ray.private_folder()
    script = subprocess.Popen(
        [sys.executable, "-W", "error::UserWarning:__main__", "script.py", json.dumps(stage.grid)],
        env={**os.environ, **private_ray(home), "RAY_worker_niceness": "0"},
    )
    try:
        assert script.wait(PATIENCE) == 0
    finally:
        if script.poll() is None:
            kill_family(script)
        shutil.rmtree(home)

    nodes = [start.node for start in stage.starts()]
    assert (nodes.count("local"), nodes.count("users")) == (6, 6 + 3)
    stage.assert_undisturbed()
    assert_same_rows(stage.folder / "joined", stage.output)
