"""A head that is lost, and nodes that cannot do all of the work."""

import pandas as pd

from tests.hosts.lab import PACKAGES
from tests.hosts.test_links import begin
from tests.orchestration.execution.runs import PATIENCE, assert_same_rows, wait_until

CLUSTER = "executor=cluster", "executor.address=ray://head:10001"
GRID = "instances=eil51", "cities.fraction=0.4", "f=2", "m=0.5", "iterations=24", "algorithms=saco"
TAKE_A_CORE = """
import pathlib, time, ray

ray.init("head:6379")
ray.get(ray.util.placement_group([{"CPU": 1}]).ready())
(mark := pathlib.Path("taken")).touch()
while mark.exists():
    time.sleep(0.1)
"""


def test_a_lost_head_ends_the_run_and_starts_no_new_ray(lab, stage):
    antjam = begin(lab, stage, "laptop")
    lab.link("head", "down")

    def has_ended():
        assert lab.listeners("laptop") == set()
        return antjam.poll() is not None

    wait_until(has_ended, "antjam to give up")
    assert antjam.returncode == 1
    assert "To resume" in antjam.log.read_text()


def test_a_node_with_a_full_cache_disk_still_works(lab):
    fill = "mount --mkdir -t tmpfs -o size=64k tmpfs /tmp/full; cat /dev/zero >/tmp/full/all; true"
    lab.ask("n1", "sh", "-c", fill)
    lab.start_ray("head")
    lab.start_ray("n1", ANTJAM_CACHE_DIR="/tmp/full")
    grid = "antjam", *GRID, "report.figures=false"
    assert "answers; nodes: 2, cores: 1" in lab.ask("laptop", *grid, *CLUSTER, "--dry-run")
    assert "n1 cannot keep compiled kernels" in lab.ask("laptop", *grid, *CLUSTER, "output=far")
    lab.ask("laptop", *grid, "executor=inline", "output=near")
    assert_same_rows(lab.shared / "far", lab.shared / "near")


def test_optima_are_found_elsewhere_if_a_node_lacks_highspy(lab):
    (lab.shared / "none.py").write_text(
        """raise ModuleNotFoundError("No module named 'highspy'")"""
    )
    lab.ask("n1", "mount", "--bind", "none.py", PACKAGES / "highspy/__init__.py")
    for host in ("head", "n2"):
        lab.start_ray(host)
    # n2's core is taken until n1 has tried, or n2 might do all the work first.
    lab.start("n2", "python", "-c", TAKE_A_CORE)
    wait_until((lab.shared / "taken").exists, "n2's core to be taken")
    lab.start_ray("n1")
    errors = "environments=random_traffic", "statistics.measure=offline_error"
    antjam = lab.start(
        "laptop", "antjam", *GRID, *CLUSTER, *errors, "report.figures=false", "output=o"
    )
    wait_until(lambda: "on n1" in antjam.log.read_text() or antjam.poll() is not None, "n1 to try")
    (lab.shared / "taken").unlink()
    status, text = antjam.wait(PATIENCE), antjam.log.read_text()
    assert (status, "on n1" in text) == (0, True), text
    assert "No module named 'highspy'" in text
    optima = pd.read_parquet(lab.shared / "o/optima")
    assert len(optima) >= 12
    assert (optima.lower >= optima.upper).all()
