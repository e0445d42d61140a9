"""Ray's driver and the scheduler, in a child process that leaves nothing behind.

`ray.init` changes environment variables, logging and signal handlers, reads some settings only
at import, and ends its process when the cluster dies. So the user's process never calls it.
"""

import math
import os
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from antjam.orchestration.execution import cluster, local_ray, processes, slurm
from antjam.orchestration.execution.batching import Work
from antjam.orchestration.execution.retries import Connected, RayGoneError
from antjam.orchestration.execution.scheduler import GRACE_SECONDS, News, Scheduler
from antjam.orchestration.execution.slurm_nodes import ACROSS_HOSTS, OtherNodes

# Time to cancel our tasks on a cluster, and to take leave of it. A local Ray holds nothing worth
# keeping, and its orderly shutdown would take a second.
LEAVING_SECONDS = 4.0
_OWN = ("local", "slurm")


class RayDriver:
    """The user's side. It sends works, or None to stop them; None ends the news that come back.

    The `address` is a cluster's, or "local" or "slurm" for a Ray of its own.
    """

    def __init__(
        self, address: str, cpus: int | None, time_limit: float | None, cache: Path
    ) -> None:
        self._folder = folder = local_ray.private_folder()
        self._log = (folder / "driver.log").open("a+", errors="replace")
        self._process, self._channel = processes.spawn(
            __name__,
            address,
            env=_environment(address, folder, cache),
            # Ray puts this folder first on its workers' import path, where a user's csv.py hurts.
            cwd=folder,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            start_new_session=True,  # Ctrl-C is for us alone, who must first save the rows
        )
        self._send((cpus, time_limit, {"cwd": str(Path.cwd()), "home": os.environ.get("HOME")}))

    def run(self, works: list[Work], is_stopped: Callable[[], bool]) -> News:
        # In a thread, as the child reads only once Ray is up, and Ctrl-C must not wait for that.
        sending = threading.Thread(target=self._send, args=[works], name="antjam-ray", daemon=True)
        sending.start()
        deadline = math.inf
        while time.monotonic() < deadline:
            if deadline == math.inf and is_stopped():
                deadline = time.monotonic() + 1.5 * GRACE_SECONDS
                if not sending.is_alive():
                    self._send(None)
            if self._channel.poll(0.1):
                if (item := self._receive()) is None:
                    return
                yield item
        raise RayGoneError("Ray did not stop in time")

    def inventory(self) -> str:
        """Wait for the connection, and say what the cluster has. It is the child's first word."""
        return str(self._receive())

    def close(self) -> None:
        self._channel.close()
        assert self._process.stdin
        self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2 * LEAVING_SECONDS)
        processes.end_session(self._process.pid, self._folder)  # in case the child could not
        self._process.wait()
        self._log.close()

    def _send(self, message: object) -> None:
        with suppress(OSError, TypeError):  # closed meanwhile; `_receive` reports a dead child
            self._channel.send(message)

    def _receive(self) -> tuple[int, int, bytes] | str | None:
        try:
            item = self._channel.recv()
        except (EOFError, OSError):
            self._log.seek(0)
            last_words = self._log.read().strip().rpartition("\n")[2][:400] or "it was killed"
            item = RayGoneError(f"Ray's driver stopped: {last_words.rstrip('.')}", passing=True)
        if isinstance(item, Exception):
            raise item
        return item


def _environment(address: str, folder: Path, cache: Path) -> dict[str, str]:
    if address not in _OWN:
        return cluster.environment()
    return local_ray.environment(folder, cache) | ({} if _is_alone(address) else ACROSS_HOSTS)


def _is_alone(address: str) -> bool:
    return address == "local" or (address == "slurm" and not slurm.other_nodes())


def _serve(channel: Connection, address: str, farewells: ExitStack) -> None:
    cpus, time_limit, users_place = channel.recv()
    is_own, sending = address in _OWN, threading.Lock()

    def send(item: object) -> None:
        with sending:  # a watchdog's thread sends too
            channel.send(item)

    if address == "local":
        local_ray.start({"num_cpus": cpus} if cpus else {})
    elif _is_alone(address):
        local_ray.start(slurm.share())
    elif is_own:
        nodes = OtherNodes(warn=send)
        farewells.callback(nodes.dismiss, LEAVING_SECONDS)
        local_ray.start(slurm.share(), nodes.head_address())
        nodes.join()
    else:
        cluster.connect(address, give_up=send)
    import ray

    from antjam.orchestration.execution.ray_tasks import RayTasks

    tasks = RayTasks(users_place if is_own else {}, is_alone=_is_alone(address))
    send(Connected("" if address == "local" else cluster.inventory()))
    scheduler = Scheduler(tasks, None if address == "local" else cpus, time_limit)
    with suppress(EOFError, ConnectionError):
        while True:
            if works := channel.recv():
                for item in scheduler.run(works, is_stopped=channel.poll):
                    send(item)
                send(None)
    if not is_own:
        tasks.cancel()
        ray.shutdown()


def _main() -> None:
    channel, address, folder = processes.channel_to_parent(), sys.argv[2], Path.cwd()
    farewells, leaving = ExitStack(), threading.Lock()

    def leave(after: float = 0.0) -> None:
        time.sleep(after)
        leaving.acquire()  # for good, as the other thread may come here too
        farewells.close()
        processes.end_session(os.getpid(), folder)
        os._exit(0)  # Ray's threads and exit handlers would linger

    processes.when_dismissed(lambda: leave(0 if address in _OWN else LEAVING_SECONDS))
    try:
        _serve(channel, address, farewells)
    except RayGoneError as error:
        channel.send(error)
    except Exception:
        traceback.print_exc()
    finally:
        leave()


if __name__ == "__main__":
    _main()
