"""All that we use of Ray beyond its public API. pyproject.toml caps its version for this file."""

import io
import sys
from collections.abc import Callable
from typing import Any

TRIED_VERSION = "2.61."

# A call that only a head's own port knows, and one that only Ray Client's port knows. Given the
# wrong port, Ray itself would try for minutes.
HEAD_CALL = "/ray.rpc.NodeInfoGcsService/GetClusterId"
CLIENT_CALL = "/ray.rpc.RayletDriver/ClusterInfo"

# The field `worker_process_setup_hook` does not reach the process that starts a job; this does.
JOB_HOOK_VARIABLE = "__RAY_WORKER_PROCESS_SETUP_HOOK_ENV_VAR"

SKIPPED_SERVICES = ("start_monitor", "start_log_monitor", "start_api_server")

# Nobody reads the metrics or the task history of a Ray without a dashboard.
NO_TELEMETRY = {
    "RAY_enable_metrics_collection": "false",
    "RAY_enable_gpu_metrics_collection": "false",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_enable_timeline": "false",
    "RAY_event_stats": "false",
}
EAGER_WORKERS = {
    # They start and import numba while `ray.init` still sleeps between its looks at the node.
    "RAY_enable_worker_prestart": "true",
    "RAY_prestart_worker_first_driver": "false",
    "RAY_preload_python_modules": "antjam.orchestration.execution.worker",
    # At Ray's own 15, any other busy program would starve them.
    "RAY_worker_niceness": "0",
}


def leave_out_services() -> None:
    """Skip the autoscaler, the log forwarder, the usage reporter and the metrics agent's modules.

    They cost seconds of CPU, and `ray.init` has no switch for them.
    """
    from ray._private.node import Node

    for starter in SKIPPED_SERVICES:
        setattr(Node, starter, lambda *_, **__: None)
    sys.modules["ray.dashboard.optional_deps"] = None  # type: ignore[assignment]


def jobs_client(address: str, silence: Callable[[], float]) -> Any:
    """Return a client of the Jobs API that gives up after so many seconds of `silence`.

    Ray's own waits for ever, and takes a gateway's passing error for the cluster's answer.
    """
    from ray.job_submission import JobSubmissionClient

    class Client(JobSubmissionClient):
        def _do_request(self, *arguments: Any, data: Any = None, **options: Any) -> Any:
            # The time-out holds for each write. Bytes are written at once, and a file in pieces.
            body: Any = data and io.BytesIO(data)
            options["timeout"] = silence()
            response = super()._do_request(*arguments, data=body, **options)
            if response.status_code in (429, 502, 503, 504):
                raise ConnectionError(response.reason)
            return response

    return Client(address)
