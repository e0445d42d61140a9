"""The head dies under Ray Client, whose next call would start a Ray on this machine."""

from contextlib import suppress

import psutil
import pytest

from tests.orchestration.execution.runs import Command, wait_until

pytestmark = pytest.mark.slow


def test_a_lost_head_ends_the_run_and_starts_no_new_ray(stage, cluster):
    stage.cue("hold", 2, 3, 4, 5)
    words = ["executor=cluster", f"executor.address={cluster.client_address}"]
    started = set()

    def has_ended():
        with suppress(psutil.NoSuchProcess):
            started.update(process.name() for process in antjam.family())
        return antjam.process.poll() is not None

    with Command(stage.folder, *stage.grid, *words) as antjam:
        antjam.until(lambda: stage.stored() == [0, 1], "two rows")
        cluster.nodes[0].kill()
        wait_until(has_ended, "antjam to give up")
        antjam.assert_exit(1)
    assert started.isdisjoint({"gcs_server", "raylet"})
    assert "resume" in antjam.text
    assert stage.stored() == [0, 1]
