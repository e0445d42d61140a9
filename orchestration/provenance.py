"""The record of an invocation: what was asked for, of which software, on which machine."""

import functools
import os
import platform
import re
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


def invocation(
    action: Literal["run", "report"], command: str, config: dict[str, Any], **inputs: Any
) -> dict[str, Any]:
    """Describe this invocation. Environment variables, where secrets live, stay out of it."""
    return {
        "action": action,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": redact(command),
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


def available_cores() -> int | None:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
