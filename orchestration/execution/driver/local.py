"""What keeps a local Ray on this machine, quiet and light."""

import os
import secrets
import site
import tempfile
from pathlib import Path

from antjam.orchestration.execution.child import ONE_THREAD

# Ray puts sockets under its folder, and their paths are limited.
MAX_FOLDER_BYTES = 39

# By default Ray listens on the LAN, and asks cloud metadata servers where it is.
LOOPBACK_ONLY = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # despite its name, also on Linux
    "RAY_USAGE_STATS_ENABLED": "0",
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
_OF_OTHER_CLUSTERS = ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_JOB_CONFIG_JSON_ENV_VAR")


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


def start(folder: Path, cpus: int | None) -> None:
    """Start Ray, in a process that has the variables of `environment`."""
    import ray

    ray.init(
        address="local",
        include_dashboard=False,
        num_cpus=cpus,
        num_gpus=0,
        log_to_driver=False,
        _temp_dir=str(folder),
    )
