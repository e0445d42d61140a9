"""Ray on the other nodes of a Slurm job, as one step of it. The driver's process is the head.

Each node prints where it was called from, which is the head's address on the nodes' own network.
It then reads Ray's port, joins, prints `_JOINED`, and ends all that it began when its input ends.
So no daemon is left for Slurm to find.
"""

import os
import queue
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

from antjam.orchestration.execution import local_ray, processes, ray_internals, slurm
from antjam.orchestration.execution.retries import RayGoneError, describe

JOIN_SECONDS = 60.0  # the grid then begins, and uses later nodes as they join
ACROSS_HOSTS = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1", **ray_internals.KEEP_ALIVE}
_CALLED, _JOINED = "antjam: caller=", "antjam: joined"
# By these, srun would take the job's own split into tasks, and give a node a part of its cores.
_OF_TASKS = ("NTASKS", "NPROCS", "_PER_TASK", "CPU_BIND", "DISTRIBUTION", "EXACT", "LABELIO")


class OtherNodes:
    """`warn` gets whatever srun or a node has to complain of."""

    def __init__(self, warn: Callable[[str], object]) -> None:
        self._count, self._warn = slurm.other_nodes(), warn
        self._said: queue.Queue[str | None] = queue.Queue()
        command = [
            *("srun", f"--nodes={self._count}", f"--ntasks={self._count}", "--ntasks-per-node=1"),
            *([f"--exclude={here}"] if (here := slurm.this_node()) else []),
            *("--whole", "--overlap", "--cpu-bind=none", "--mpi=none", "--export=ALL", "--chdir=/"),
            *("--input=all", "--no-kill", "--kill-on-bad-exit=0", "--wait=0", "--quiet"),
            *(sys.executable, "-P", "-m", __spec__.name),
        ]
        try:
            self._srun = subprocess.Popen(
                command,
                env={
                    name: text
                    for name, text in os.environ.items()
                    if not (
                        name.startswith(("SLURM", "SRUN")) and any(p in name for p in _OF_TASKS)
                    )
                },
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
            )
        except OSError as error:
            raise RayGoneError(f"cannot run srun: {error.strerror}") from None
        threading.Thread(target=self._listen, daemon=True).start()

    def head_address(self) -> str:
        if (first := self._said.get()) is None:
            raise RayGoneError("srun could start antjam on none of the job's other nodes")
        with suppress(ValueError):
            address = ip_address(first.removeprefix(_CALLED))
            if not (address.is_loopback or address.is_unspecified):
                return str(address)
        return socket.gethostbyname(socket.gethostname())

    def join(self) -> None:
        """Call the nodes to this process's Ray, and wait a while for them."""
        import ray

        assert self._srun.stdin
        with suppress(OSError):
            print(ray.get_runtime_context().gcs_address, file=self._srun.stdin, flush=True)
        deadline, joined = time.monotonic() + JOIN_SECONDS, 0
        with suppress(queue.Empty):
            while joined < self._count:
                if (said := self._said.get(timeout=max(deadline - time.monotonic(), 0))) is None:
                    break
                joined += said == _JOINED
        if joined < self._count:
            self._warn(f"Going on without {self._count - joined} of the job's nodes.")

    def dismiss(self, patience: float) -> None:
        assert self._srun.stdin
        with suppress(OSError, subprocess.TimeoutExpired):
            self._srun.stdin.close()
            self._srun.wait(patience)

    def _listen(self) -> None:
        assert self._srun.stdout
        for line in map(str.strip, self._srun.stdout):
            if line.startswith((_CALLED, _JOINED)):
                self._said.put(line)
            elif line:
                with suppress(OSError):  # nobody hears us any more
                    self._warn(line)
        self._said.put(None)


def _be_a_task() -> None:
    """Keep the node in a session of its own, which is ended by us or, if we are killed, by it."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    print(_CALLED + os.environ.get("SLURM_LAUNCH_NODE_IPADDR", ""), flush=True)
    if not (address := sys.stdin.readline().strip()):
        return
    folder, token = local_ray.private_folder(), os.environ["RAY_AUTH_TOKEN"]
    own = local_ray.environment(folder, Path(os.environ["ANTJAM_CACHE_DIR"]))
    node, channel = processes.spawn(
        __spec__.name,
        address,
        env=own | ACROSS_HOSTS | {"RAY_AUTH_TOKEN": token},
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        processes.when_dismissed(node.kill)
        print(channel.recv(), flush=True)
        node.wait()
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        processes.end_session(node.pid, folder)


def _be_a_node(address: str) -> None:
    channel, folder = processes.channel_to_parent(), Path.cwd()

    def leave() -> None:
        processes.end_session(os.getpid(), folder)
        os._exit(0)

    processes.when_dismissed(leave)
    try:
        raylet = ray_internals.start_node(address, str(folder), slurm.share())
        channel.send(_JOINED)
        raylet.wait()  # it ends by itself once the head is lost
    except Exception as error:
        channel.send(f"Ray does not start on {slurm.this_node()}: {describe(error)}.")
    finally:
        leave()


if __name__ == "__main__":
    with suppress(EOFError):
        _be_a_node(sys.argv[2]) if sys.argv[1:] else _be_a_task()
