"""What keeps a local Ray on this machine, quiet and light."""

import os
import secrets
import site
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

from antjam.orchestration.execution.child import ONE_THREAD
from antjam.orchestration.execution.messages import Emit, Gone, describe

# Ray puts sockets under its folder, and their paths are limited.
MAX_FOLDER_BYTES = 39

# The versions whose insides we know. Any other starts whole, and has its sockets inspected.
_TRIED_RAYS = ("2.61.",)

# By default Ray listens on the LAN, and asks cloud metadata servers where it is.
LOOPBACK_ONLY = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, also on Linux
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",  # or a Ray may report that it will not report
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_AUTH_MODE": "token",
}
# Nobody reads the metrics or the task history of a Ray without a dashboard.
_NO_TELEMETRY = {
    "RAY_enable_metrics_collection": "false",
    "RAY_enable_gpu_metrics_collection": "false",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_enable_timeline": "false",
    "RAY_event_stats": "false",
}
_EAGER_WORKERS = {
    # They start and import numba while `ray.init` still sleeps between its looks at the node.
    "RAY_enable_worker_prestart": "true",
    "RAY_prestart_worker_first_driver": "false",
    "RAY_preload_python_modules": "antjam.orchestration.execution.worker",
    # At Ray's own 15, any other busy program would starve them.
    "RAY_worker_niceness": "0",
}
_OF_OTHER_CLUSTERS = (
    "RAY_ADDRESS",
    "RAY_REDIS_ADDRESS",
    "RAY_JOB_CONFIG_JSON_ENV_VAR",
    "RAY_USE_TLS",
)


class _ExposedError(Exception):
    """This Ray does not heed `LOOPBACK_ONLY`."""


def private_folder() -> Path:
    """Make a temporary folder with a short path, whatever TMPDIR is."""
    prefix = "antjam-"
    example = Path(tempfile.gettempdir(), f"{prefix}12345678")
    fits = len(os.fsencode(example)) <= MAX_FOLDER_BYTES and " " not in str(example)
    return Path(tempfile.mkdtemp(prefix=prefix, dir=None if fits else "/tmp"))


def environment(folder: Path, cache: Path) -> dict[str, str]:
    """Make `folder` the home of a new Ray, and return the variables for its processes."""
    # Ray takes this file as a sign that it need not look for a cloud.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    inherited = {name: text for name, text in os.environ.items() if name not in _OF_OTHER_CLUSTERS}
    return {
        **_NO_TELEMETRY,
        **_EAGER_WORKERS,
        **inherited,
        **ONE_THREAD,
        **LOOPBACK_ONLY,
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_TMPDIR": str(folder),
        "HOME": str(folder),
        # These two would otherwise move with the home folder.
        "ANTJAM_CACHE_DIR": str(cache),
        "PYTHONUSERBASE": site.getuserbase(),
    }


def start(folder: Path, cpus: int | None, emit: Emit) -> bool:
    """Start Ray in a process that has the variables of `environment`, or else emit the reason."""
    try:
        import ray

        _require_loopback(ray.__version__, [ray.util.get_node_ip_address()])
        if tried := ray.__version__.startswith(_TRIED_RAYS):
            _leave_out_services()
        ray.init(
            address="local",
            include_dashboard=False,
            num_cpus=cpus or _allotted_cores(),
            num_gpus=0,
            log_to_driver=False,
            _temp_dir=str(folder),
        )
        if not tried:
            _require_loopback(ray.__version__, _listeners())
    except Exception as error:
        reason = f"cannot start Ray: {describe(error)}. executor=inline runs without it"
        emit(Gone(reason, passing=not isinstance(error, _ExposedError)))
        return False
    return True


def _require_loopback(version: str, addresses: Iterable[str]) -> None:
    for address in addresses:
        if not ip_address(address.removeprefix("::ffff:")).is_loopback:
            raise _ExposedError(
                f"version {version} would be open to other machines, on {address}; "
                f"run `pip install 'ray=={_TRIED_RAYS[-1]}*'`"
            )


def _listeners() -> Iterator[str]:
    """Yield the addresses on which this process and its descendants listen."""
    import psutil

    ours = psutil.Process()
    for process in (ours, *ours.children(recursive=True)):
        with suppress(psutil.Error):
            sockets = process.net_connections("tcp")
            yield from (one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN)


def _leave_out_services() -> None:
    """Skip the autoscaler, the log forwarder, the usage reporter and the metrics agent's modules.

    They cost seconds of CPU, and `ray.init` has no switch for them.
    """
    from ray._private.node import Node

    for starter in ("start_monitor", "start_log_monitor", "start_api_server"):
        setattr(Node, starter, lambda *_, **__: None)
    sys.modules["ray.dashboard.optional_deps"] = None  # type: ignore[assignment]


def _allotted_cores() -> int | None:
    """Ray heeds a container's quota, but not the cores that Slurm or taskset allow."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    return None if allowed == os.cpu_count() else allowed
