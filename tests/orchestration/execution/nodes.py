"""A real Ray cluster on 127.0.0.1."""

import os
import shutil
import socket
import subprocess
import sys
import sysconfig
import venv
from contextlib import ExitStack
from pathlib import Path

from antjam.orchestration.execution import local_ray
from tests.orchestration.execution.runs import kill_family, private_ray, wait_until


def free_ports(count):
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


def python_without_antjam(folder):
    """Make a virtual environment that links to all our packages but antjam itself."""
    venv.create(folder, symlinks=True)
    packages = next(folder.glob("lib/python*/site-packages"))
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        if "antjam" not in entry.name:
            (packages / entry.name).symlink_to(entry)
    return folder / "bin" / "python"


# With Ray kept on 127.0.0.1, `ray start` starts only heads. This is what ray.cluster_utils does.
JOIN = """
import os, signal
from ray._private.node import Node
from ray._private.parameter import RayParams

own = os.path.abspath(str(os.getpid()))
options = RayParams(
    gcs_address=os.environ["RAY_ADDRESS"], node_ip_address="127.0.0.1", node_manager_port=0,
    memory=int(os.environ.get("NODE_MEMORY", 0)) or None,
    num_cpus=1, num_gpus=0, object_store_memory=10**8, min_worker_port=0, max_worker_port=0,
    dashboard_agent_listen_port=0, include_log_monitor=False,
    raylet_socket_name=f"{own}.raylet", plasma_store_socket_name=f"{own}.plasma",
)
node = Node(options)
print("Ray runtime started")
signal.pause()
"""


class Node:
    def __init__(self, cluster, name, command, env):
        self.log = cluster.folder / f"{name}.log"
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command,
                env={**cluster.node_env, "NODE_NAME": name, **env},
                cwd=cluster.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def ready(self):
        def started():
            assert self.process.poll() is None, self.log.read_text()
            return "Ray runtime started" in self.log.read_text()

        wait_until(started, "a node to start")
        return self

    def kill(self):
        """Pull the plug: end all its processes at once."""
        if self.process.poll() is None:
            kill_family(self.process)


class Cluster:
    def __init__(self, cpus=1):
        self.folder = local_ray.private_folder()
        self.bare_python = python_without_antjam(self.folder / "venv")
        # Shipped code has its own path, and so compiles anew: let it run only small kernels.
        self.bare_env = {"ANTJAM_CACHE_DIR": str(self.folder / "cache")}
        gcs, client, jobs = free_ports(3)
        self.address = f"127.0.0.1:{gcs}"
        self.client_address = f"ray://127.0.0.1:{client}"
        self.jobs_address = f"http://127.0.0.1:{jobs}"
        # What a user of the cluster sets. With RAY_ADDRESS, `auto` can find no other cluster.
        self.env = {**private_ray(self.folder), "RAY_ADDRESS": self.address}
        self.token = self.env["RAY_AUTH_TOKEN"]
        self.node_env = {
            **os.environ,
            **self.env,
            "PATH": os.defpath,  # as when Ray is started without activating its environment
            "PYTHONPATH": "",
            "PYTHONUNBUFFERED": "1",
            "OPENBLAS_NUM_THREADS": "1",
            # Forking beside gRPC's handlers is what makes Ray Client's server fail now and then.
            "GRPC_ENABLE_FORK_SUPPORT": "0",
            "RAY_enable_metrics_collection": "false",
            "RAY_worker_niceness": "0",
            "RAY_health_check_period_ms": "300",
            "RAY_health_check_initial_delay_ms": "0",
        }
        start = f"""
            -m ray.scripts.scripts start --block --head --node-ip-address=127.0.0.1 --port={gcs}
            --ray-client-server-port={client} --dashboard-host=127.0.0.1 --dashboard-port={jobs}
            --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0
            --num-cpus={cpus} --num-gpus=0 --object-store-memory=100000000 --temp-dir={self.folder}
            --no-monitor --include-log-monitor=false
        """
        self.nodes = [Node(self, "head", [sys.executable, *start.split()], {})]

    def add_node(self, name, bare=False, **env):
        """Start a node. A bare one has antjam's libraries, but not antjam."""
        python, env = (self.bare_python, self.bare_env | env) if bare else (sys.executable, env)
        self.nodes.append(Node(self, name, [python, "-c", JOIN], env))
        return self.nodes[-1]

    def __enter__(self):
        try:
            self.nodes[0].ready()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for node in reversed(self.nodes):
            node.kill()
        shutil.rmtree(self.folder)
