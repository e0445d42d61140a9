"""Links that break without a word. Ray's own time-outs are five minutes and more."""

import time

import pytest

from tests.orchestration.execution.runs import PATIENCE, SEEDS, wait_until

WAYS = {"n2": "head:6379", "laptop": "ray://head:10001"}


def begin(lab, stage, driver):
    """Return the command, once n1 holds a run."""
    for host in ("head", "n1", "n2"):
        lab.start_ray(host)
    stage.cue("hold", *range(SEEDS))
    antjam = lab.start(
        driver, "antjam", *stage.grid, "executor=cluster", f"executor.address={WAYS[driver]}"
    )

    def has_begun():
        assert antjam.poll() is None, antjam.log.read_text()
        return {start.node for start in stage.starts()} == {"n1", "n2"}

    wait_until(has_begun, "a run on each node")
    return antjam


def seconds_until_all_is_stored(stage):
    started = time.monotonic()
    wait_until(lambda: len(stage.stored()) == SEEDS, "all rows")
    print(f"All was stored after {time.monotonic() - started:.0f} s")
    return time.monotonic() - started


@pytest.mark.parametrize("driver", WAYS)
def test_the_grid_goes_on_when_a_link_returns(lab, stage, driver):
    antjam = begin(lab, stage, driver)
    lab.link("n1", "down")
    stage.clear()
    time.sleep(25)
    lab.link("n1", "up")
    assert seconds_until_all_is_stored(stage) < 60
    assert antjam.wait(PATIENCE) == 0, antjam.log.read_text()
    stage.assert_undisturbed()


def test_the_work_of_a_host_that_is_gone_runs_elsewhere(lab, stage):
    antjam = begin(lab, stage, "n2")
    lab.link("n1", "down")
    stage.clear()
    assert seconds_until_all_is_stored(stage) < 150
    assert antjam.wait(PATIENCE) == 0, antjam.log.read_text()
    stage.assert_undisturbed()
