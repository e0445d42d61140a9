"""All that we use of Ray beyond its public API. pyproject.toml caps its version for this file."""

import io
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

TRIED_VERSION = "2.61."

# A call that only a head's own port knows, and one that only Ray Client's port knows. Given the
# wrong port, Ray itself would try for minutes.
HEAD_CALL = "/ray.rpc.NodeInfoGcsService/GetClusterId"
CLIENT_CALL = "/ray.rpc.RayletDriver/ClusterInfo"

# The field `worker_process_setup_hook` does not reach the process that starts a job; this does.
JOB_HOOK_VARIABLE = "__RAY_WORKER_PROCESS_SETUP_HOOK_ENV_VAR"

SKIPPED_SERVICES = ("start_monitor", "start_log_monitor", "start_api_server")
PYTHON_COMMAND = "_build_python_executable_command_memory_profileable"
AGENT_PORTS = (
    *("metrics_agent_port", "metrics_export_port"),
    *("dashboard_agent_listen_port", "runtime_env_agent_port"),
)

# Nobody reads the metrics, the task history or the load of one node without a dashboard.
NO_TELEMETRY = {
    "RAY_enable_metrics_collection": "false",
    "RAY_enable_gpu_metrics_collection": "false",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_enable_timeline": "false",
    "RAY_event_stats": "false",
    "RAY_debug_dump_period_milliseconds": "0",
    "RAY_gcs_pull_resource_loads_period_milliseconds": "10000",
    "RAY_report_worker_backlog_interval_ms": "10000",
    "RAY_raylet_report_resources_period_milliseconds": "1000",
}
# By gRPC's own five minutes, a task on a host that is cut off would stall the grid that long.
KEEP_ALIVE = {
    "RAY_grpc_client_keepalive_time_ms": "20000",
    "RAY_grpc_client_keepalive_timeout_ms": "20000",
}
EAGER_WORKERS = {
    # They start and import numba while `ray.init` still sleeps between its looks at the node.
    "RAY_enable_worker_prestart": "true",
    "RAY_prestart_worker_first_driver": "false",
    "RAY_preload_python_modules": "antjam.orchestration.execution.prestart",
    # The node tries its object store a moment too early, and would then wait for a second.
    "RAY_raylet_client_connect_timeout_milliseconds": "20",
    "RAY_raylet_client_num_connect_attempts": "500",
    # They have no other driver, so ours need not ask for them anew after each task.
    "RAY_worker_lease_timeout_milliseconds": "60000",
    # At Ray's own 15, any other busy program would starve them.
    "RAY_worker_niceness": "0",
}


@contextmanager
def no_new_ray() -> Iterator[None]:
    """Once Ray Client has given up, any call would start a Ray that listens on all interfaces.

    The public switch is read at import, which is too late in a user's own process.
    """
    from ray._private import auto_init_hook

    before, auto_init_hook.enable_auto_connect = auto_init_hook.enable_auto_connect, False
    try:
        yield
    finally:
        auto_init_hook.enable_auto_connect = before


def leave_out_services() -> None:
    """Skip the autoscaler, the log forwarder, the usage reporter and the node's two agents.

    They cost seconds of CPU, and `ray.init` has no switch for them.
    """
    from ray._private.node import Node

    for starter in SKIPPED_SERVICES:
        setattr(Node, starter, lambda *_, **__: None)
    sys.modules["ray.dashboard.optional_deps"] = None  # type: ignore[assignment]
    _leave_out_agents()


def _leave_out_agents() -> None:
    """A node waits for its agents' ports, where -1 is none, and ends when their processes do."""
    from ray._private import services
    from ray._private.node import Node
    from ray._raylet import persist_port  # type: ignore[attr-defined]

    def start_raylet(node: Any, *arguments: Any, **options: Any) -> None:
        for name in AGENT_PORTS:
            persist_port(node.get_session_dir_path(), node.node_id, name, -1)
        start(node, *arguments, **options)

    start, Node.start_raylet = Node.start_raylet, start_raylet  # type: ignore[assignment]
    setattr(services, PYTHON_COMMAND, lambda *_: [sys.executable, "-ISc", "open(0).read()"])


def take_address(own: str) -> None:
    """Whatever it is told, Ray takes in places the address from which it would reach 8.8.8.8."""
    from ray._private import services

    services.node_ip_address_from_perspective = lambda *_: own


def start_node(head: str, folder: str, share: dict[str, Any]) -> subprocess.Popen[bytes]:
    """Join a Ray on free ports, and return the node's process. `ray start` would add services."""
    from ray._private import services
    from ray._private.node import Node
    from ray._private.parameter import RayParams

    take_address(services.get_node_ip_address(head))
    leave_out_services()
    ports: dict[str, Any] = {"node_manager_port": 0, "min_worker_port": 0, "max_worker_port": 0}
    node = Node(RayParams(gcs_address=head, temp_dir=folder, num_gpus=0, **ports, **share))
    return node.all_processes["raylet"][0].process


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
