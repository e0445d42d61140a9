"""A cluster whose head runs nothing, as under an autoscaler."""

import pytest

from tests.orchestration.execution.nodes import Cluster
from tests.orchestration.execution.runs import Command

pytestmark = pytest.mark.slow

HUNGRY = """
from antjam.core.environments import Environment

class Hungry(Environment):
    def memory_bytes(self):
        return 2**30

    def costs(self, period):
        return self.instance.distances()
"""

# antjam, behind a task that takes the only core until its file goes.
QUEUED = """
import os, sys, time, ray

@ray.remote(num_cpus=1)
def occupy(file):
    open(file, "w").close()
    while os.path.exists(file):
        time.sleep(0.05)

ray.init(address="auto")
task = occupy.remote(os.path.abspath("busy"))
while not os.path.exists("busy"):
    time.sleep(0.05)

from antjam.orchestration import cli
from antjam.orchestration.execution import ray_tasks

ray_tasks.SILENCE_SECONDS = 1
sys.exit(cli.main(sys.argv[1:]))
"""


@pytest.fixture(scope="module")
def head():
    with Cluster(cpus=0) as cluster:
        yield cluster


def test_waiting_is_reported_and_a_small_node_still_runs_a_large_replicate(stage, cluster):
    (stage.folder / "hungry.py").write_text(HUNGRY)
    words = [*stage.grid, "executor=cluster", "environments=hungry.py"]
    with Command(stage.folder, *words) as antjam:
        antjam.until(lambda: "waiting for a node to join" in antjam.text, "the warning")
        cluster.add_node("small", NODE_MEMORY=str(2**28))
        antjam.assert_exit(0)
    assert {start.node for start in stage.starts()} == {"small"}
    stage.assert_undisturbed("environments=hungry.py")

    with Command(
        stage.folder, *stage.grid, "executor=cluster", "output=b", script=QUEUED
    ) as antjam:
        antjam.until(lambda: "the cluster has 0 of 1 cores" in antjam.text, "the warning")
        (stage.folder / "busy").unlink()
        antjam.assert_exit(0)
    assert "No run has ended for 1 s" in antjam.text
