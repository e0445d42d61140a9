"""How many cores antjam takes, on made-up copies of /proc and /sys."""

import os
import sys
from types import SimpleNamespace

import pytest

from antjam.orchestration.execution import local_ray, ray_internals
from antjam.orchestration.provenance import available_cores


def v1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "50000\n"}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Give a function that lays out the control groups of a process with 8 of 64 cores."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)

    def lay_out(groups, files):
        texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in (texts | {"proc/self/cgroup": groups}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return tmp_path

    return lay_out


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 8),
        ("0::/", {"cpu.max": "1600000 100000"}, 8),
        ("0::/", {"cpu.max": "250000 100000"}, 2),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "500000 100000"}, 3),
        ("0::/a/b", {"a/cpu.max": "max 100000", "a/b/cpu.max": "500000 100000"}, 5),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "b/cpu.max": "100000 100000"}, 8),
        ("2:cpu,cpuacct:/a\n0::/", v1("cpu", -1) | v1("cpu/a", 150000), 3),
        ("3:cpuset:/a\n2:cpu:/", v1("cpu", -1) | v1("cpu/a", 150000), 8),
        ("2:cpu:/docker/1f", v1("cpu", 200000), 4),
        ("2:cpu:/docker/1f/job", v1("cpu", 200000) | v1("cpu/job", 100000), 2),
    ],
)
def test_the_tightest_of_the_mask_and_the_quotas_counts(machine, groups, files, cores):
    assert available_cores(machine(groups, files)) == cores


@pytest.mark.usefixtures("machine")
def test_without_control_groups_the_mask_counts(tmp_path):
    assert available_cores(tmp_path) == 8


def test_a_local_ray_starts_with_those_cores(machine, monkeypatch):
    root, options = machine("0::/", {"cpu.max": "300000 100000"}), {}
    ray = SimpleNamespace(
        __version__=ray_internals.TRIED_VERSION,
        util=SimpleNamespace(get_node_ip_address=lambda: "127.0.0.1"),
        init=options.update,
    )
    monkeypatch.setitem(sys.modules, "ray", ray)
    monkeypatch.setattr(ray_internals, "leave_out_services", lambda: None)
    monkeypatch.setattr(available_cores, "__defaults__", (root,))
    local_ray.start({})
    assert options["num_cpus"] == 3
