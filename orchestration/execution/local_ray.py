"""How a local Ray starts, and what keeps it on this machine."""

import os
import secrets
import site
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

from antjam.orchestration.execution import ray_internals
from antjam.orchestration.execution.processes import ONE_THREAD
from antjam.orchestration.execution.retries import RayGoneError, describe
from antjam.orchestration.provenance import available_cores

# Ray puts sockets in a folder under ours, and their paths are limited.
MAX_FOLDER_BYTES = 35

# By default Ray listens on the LAN, and asks cloud metadata servers where it is.
LOOPBACK_ONLY = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, also on Linux
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",  # or a Ray may report that it will not report
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_AUTH_MODE": "token",
}
_CANNOT_START = "cannot start Ray: {}. executor=inline runs without it"
_OF_OTHER_CLUSTERS = (
    "RAY_ADDRESS",
    "RAY_REDIS_ADDRESS",
    "RAY_JOB_CONFIG_JSON_ENV_VAR",
    "RAY_RUNTIME_ENV_HOOK",
    "RAY_USE_TLS",
)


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
        **ray_internals.NO_TELEMETRY,
        **ray_internals.EAGER_WORKERS,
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


def start(share: Mapping[str, int], address: str | None = None) -> None:
    """Start Ray in a process that has the variables of `environment`.

    Only with an `address` of this machine is it open to others. A version other than the tried
    one starts whole, and has its sockets inspected.
    """
    try:
        import ray

        if address:
            ray_internals.take_address(address)
        else:
            _require_loopback(ray.__version__, [ray.util.get_node_ip_address()])
        if tried := ray.__version__.startswith(ray_internals.TRIED_VERSION):
            ray_internals.leave_out_services()
        ray.init(
            address="local",
            include_dashboard=False,
            # Ray's own count misses masks and nested quotas.
            num_cpus=share.get("num_cpus", available_cores()),
            num_gpus=0,
            object_store_memory=share.get("object_store_memory"),
            _memory=share.get("memory"),
            log_to_driver=False,
        )
        if not (tried or address):
            _require_loopback(ray.__version__, _listeners())
    except RayGoneError:
        raise
    except Exception as error:
        raise RayGoneError(_CANNOT_START.format(describe(error)), passing=True) from None


def _require_loopback(version: str, addresses: Iterable[str]) -> None:
    for address in addresses:
        if not ip_address(address.removeprefix("::ffff:")).is_loopback:
            install = f"pip install 'ray=={ray_internals.TRIED_VERSION}*'"
            why = (
                f"version {version} would be open to other machines, on {address}; run `{install}`"
            )
            raise RayGoneError(_CANNOT_START.format(why))


def _listeners() -> Iterator[str]:
    """Yield the addresses on which this process and its descendants listen."""
    import psutil

    ours = psutil.Process()
    for process in (ours, *ours.children(recursive=True)):
        with suppress(psutil.Error):
            sockets = process.net_connections("tcp")
            yield from (one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN)
