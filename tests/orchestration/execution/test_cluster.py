"""Real nodes, reached directly, through Ray Client and through the Jobs API."""

import logging
import re
import subprocess
import sys
import zipfile

import numpy as np
import psutil
import pytest

from antjam.core import InputError
from antjam.orchestration.config import load_config
from antjam.orchestration.grid.expand import expand
from antjam.orchestration.jobs import submit
from antjam.orchestration.store import Store
from tests.orchestration.execution.nodes import free_ports
from tests.orchestration.execution.runs import (
    SEEDS,
    Command,
    assert_same_rows,
    exposed,
    wait_until,
)

pytestmark = pytest.mark.slow


def other_antjam(folder):
    (folder / "antjam" / "core").mkdir(parents=True)
    (folder / "antjam" / "core" / "__init__.py").write_text("# another release")
    return folder


def nodes_used(stage):
    return {start.node for start in stage.starts()}


def test_one_grid_gives_the_same_rows_by_every_way_in(stage, cluster):
    random = np.random.default_rng(0)
    np.savetxt("stops.csv", random.random((12, 2)), delimiter=",")
    np.save("roads.npy", 1 + random.random((120, 120)))  # large enough for Ray's object store
    grid = ["instances=[stops.csv,roads.npy]", "algorithms=[saco,paco,miaco,puppet.py]"]
    cluster.add_node("second").ready()

    stage.cue("hold", *range(SEEDS))
    with stage.running(*grid, "executor=cluster", f"executor.address={cluster.address}") as until:
        until(lambda: nodes_used(stage) == {"head", "second"}, "both nodes")
        assert not exposed(psutil.Process().children(recursive=True))
    client, job = stage.folder / "client", stage.folder / "job"
    stage.run(
        *grid, "executor=cluster", f"executor.address={cluster.client_address}", f"output={client}"
    )
    words = ["submit", f"address={cluster.jobs_address}", *stage.grid, *grid, f"output={job}"]
    with Command(stage.folder, *words) as antjam:
        antjam.assert_exit(0)

    shown = antjam.text
    assert "48 to compute" in shown
    assert f"{job}/report.html" in shown
    assert nodes_used(stage) == {"head", "second"}
    assert cluster.token not in shown
    files = [path for path in stage.folder.rglob("*") if path.is_file()]
    assert not [path for path in files if cluster.token.encode() in path.read_bytes()]
    stage.assert_undisturbed(*grid)
    assert_same_rows(client, stage.output)
    assert_same_rows(job, stage.output)


def test_a_node_that_joins_is_used_one_that_dies_is_made_good_and_an_unfit_one_is_named(
    stage, cluster, caplog
):
    def seeds_on(node):
        return [start.seed for start in stage.starts() if start.node == node]

    unused, stale = other_antjam(stage.folder / "unused"), other_antjam(stage.folder / "stale")
    (stale / "sitecustomize.py").write_text("import antjam.core")
    stage.cue("hold", *range(SEEDS))
    with stage.running("executor=cluster", "executor.address=auto") as until:
        until(stage.starts, "the first run")
        stage.remove_code()
        cluster.add_node("stale", bare=True, PYTHONPATH=str(stale))
        late = cluster.add_node("late", bare=True, PYTHONPATH=str(unused))
        (first,) = until(lambda: seeds_on("late"), "the new node")
        (stage.folder / f"hold-{first}").unlink()
        until(lambda: stage.stored() == [first] and len(seeds_on("late")) == 2, "its first row")
        until(lambda: "unfit" in caplog.text, "the unfit node")
        late.kill()

    assert nodes_used(stage) == {"head", "late"}
    (lost,) = set(seeds_on("late")) - {first}
    assert sorted(start.seed for start in stage.starts()) == sorted([*range(SEEDS), lost])
    (warning,) = [record.message for record in caplog.records if record.levelno >= logging.WARNING]
    assert re.match(r"The worker on \S+ \(node \w{8}\) is unfit: it has loaded other", warning)
    assert str(stale) in warning
    stage.assert_undisturbed()


def test_what_a_node_lacks_a_library_for_is_done_elsewhere_or_fails(stage, cluster, caplog):
    cluster.add_node("second").ready()
    (stage.folder / "lack-on-second").touch()
    stage.cue("hold", *range(SEEDS))
    with stage.running("executor=cluster") as until:
        until(lambda: nodes_used(stage) == {"head", "second"}, "both nodes")
    assert re.search(r"The worker on \S+ .* cannot do some of the work: .*wool", caplog.text)
    stage.assert_undisturbed()

    (stage.folder / "lack-on-head").touch()
    with Command(stage.folder, *stage.grid, "executor=cluster", "output=b") as antjam:
        antjam.assert_exit(1)
    assert len(Store(stage.folder / "b").failures()) == SEEDS


def test_a_dry_run_says_what_the_cluster_has_or_why_it_would_fail(stage, cluster):
    (unused,) = free_ports(1)
    for address, answer in [
        (cluster.address, r"was tried, and answers; nodes: \d, cores: \d"),
        (f"127.0.0.1:{unused}", "was tried, and a run would fail"),
    ]:
        words = ["executor=cluster", f"executor.address={address}", "--dry-run"]
        with Command(stage.folder, *stage.grid, *words) as antjam:
            antjam.assert_exit(0)
        assert re.search(answer, antjam.text)
    assert not stage.starts()


def test_a_job_brings_its_code_and_files_to_a_head_without_antjam(stage, cluster):
    archive, folder = stage.folder / "job.zip", stage.folder / "job"
    grids = expand(load_config([*stage.grid, "executor=inline"]))
    entrypoint = submit.pack(grids, "antjam submit", archive)
    stage.remove_code()
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder)
    env = {**cluster.node_env, **cluster.bare_env, "ANTJAM_PYTHON": str(cluster.bare_python)}
    subprocess.run(entrypoint, shell=True, cwd=folder, env=env, check=True)
    stage.assert_undisturbed()


def test_a_cluster_with_other_libraries_is_refused(stage, cluster, monkeypatch):
    record = stage.folder / "site" / "numba-0.1.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Name: numba\nVersion: 0.1\n")
    monkeypatch.syspath_prepend(record.parent)
    with pytest.raises(InputError, match=r"no node is fit.*run `pip install numba==0\.1` there"):
        stage.run("executor=cluster")
    assert not stage.starts()


def test_a_detached_job_is_stopped_as_told_and_a_followed_one_gives_its_status(stage, cluster):
    words = ["submit", f"address={cluster.jobs_address}", *stage.grid]
    stage.cue("hold", 2, 3, 4, 5)
    with Command(stage.folder, *words, "detach=true") as antjam:
        antjam.assert_exit(0)
    wait_until(lambda: stage.stored() == [0, 1], "two rows")
    stop = re.search(r"ray (job stop .*)", antjam.text)[1].split()
    # Ray's own command would prefer RAY_ADDRESS to --address.
    env = {**cluster.node_env, "RAY_ADDRESS": cluster.jobs_address}
    subprocess.run([sys.executable, "-m", "ray.scripts.scripts", *stop], env=env, check=True)

    stage.clear()
    stage.cue("raise", 5)
    with Command(stage.folder, *words) as antjam:
        antjam.assert_exit(1)
    assert "2 already in" in antjam.text
    assert "ValueError: on cue" in antjam.text
    stage.clear()
    stage.run("executor=inline")
    stage.assert_undisturbed()


@pytest.mark.parametrize("way", ["address", "client_address", "jobs_address"])
def test_a_wrong_token_is_named_but_not_shown(stage, cluster, monkeypatch, way):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "not-the-token")
    address = getattr(cluster, way)
    words = ["executor=cluster", f"executor.address={address}"]
    if way == "jobs_address":
        words = ["submit", f"address={address}"]
    with Command(stage.folder, *words, *stage.grid) as antjam:
        antjam.assert_exit(2)
    assert f"{address}: the token is wrong or missing" in antjam.text
    assert "not-the-token" not in antjam.text


def test_the_heads_other_port_is_told_apart(stage, cluster):
    address = cluster.client_address.removeprefix("ray://")
    with pytest.raises(InputError, match="that port needs ray://"):
        stage.run("executor=cluster", f"executor.address={address}")
