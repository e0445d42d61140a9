"""The record of an invocation: what was asked for, of which software, on which machine."""

import functools
import os
import platform
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any, Literal

from antjam.orchestration.output import redact

_PACKAGES = (
    *("antjam", "numpy", "numba", "llvmlite", "ray", "hydra-core"),
    *("pyarrow", "pandas", "scipy", "matplotlib", "highspy", "optuna"),
)
# The files that hold a quota and its period, by controller: in cgroup v2, which names none, and v1.
_CGROUPS = {"": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}


def invocation(
    action: Literal["run", "report"], command: str, config: dict[str, Any], **inputs: Any
) -> dict[str, Any]:
    """Describe this invocation. Environment variables, where secrets live, stay out of it."""
    return {
        "action": action,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": redact(command),
        "folder": str(Path.cwd()),
        "config": config,
        "files": {},
        **inputs,
        "versions": {"python": platform.python_version(), **{p: version(p) for p in _PACKAGES}},
        "hardware": {
            "processor": processor(),
            "cores": available_cores(),
            "system": platform.platform(),
        },
    }


@functools.cache
def version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # as in a Ray job, where antjam comes as source
        return "not installed"


@functools.cache
def processor() -> str:
    """Name the model of this machine's CPU."""
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    from llvmlite import binding  # it also tells the models of ARM and of Macs apart

    return f"{platform.machine()} {binding.get_host_cpu_name()}"


def available_cores(root: Path = Path("/")) -> int:
    """Count the cores that both the affinity mask and all CPU quotas allow, in whole cores."""
    mask = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([mask or 1, *_quotas(root)]))


def _quotas(root: Path) -> Iterator[int]:
    """Yield the quota of this process's control group, and of each group around it."""
    try:
        lines = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return
    for _, controllers, group in (line.split(":", 2) for line in lines):
        for name in _CGROUPS.keys() & controllers.split(","):
            mount, files = root / "sys/fs/cgroup" / name, _CGROUPS[name]
            parts = Path(group).parts[1:]
            # A container may see its group under the host's path, of which only the end is mounted.
            while parts and not os.path.isdir(mount.joinpath(*parts)):  # noqa: PTH112 (it never raises)
                parts = parts[1:]
            for folder in (mount.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)):
                with suppress(OSError, ValueError):  # no quota is written as "max", or as -1
                    text = " ".join((folder / file).read_text() for file in files)
                    quota, period = map(int, text.split())
                    if quota > 0:
                        yield quota // period
