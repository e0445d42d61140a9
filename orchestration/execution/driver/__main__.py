"""The child process: connects to Ray, then passes the scheduler's calls to a `RayPool`."""

import sys
import threading
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from antjam.orchestration.execution.child import channel_to_parent
from antjam.orchestration.execution.driver import cluster, janitor, local
from antjam.orchestration.execution.messages import Event

# Time to cancel our tasks on a cluster, and to take leave of it.
GRACE_SECONDS = 3.0


def serve(channel: Connection, folder: Path, address: str) -> None:
    lock = threading.Lock()

    def emit(event: Event) -> None:
        with lock, suppress(OSError):
            channel.send(event)

    cpus, users_place = channel.recv()
    own = address == "local"
    if not (local.start(folder, cpus, emit) if own else cluster.connect(address, emit)):
        return
    import ray

    from antjam.orchestration.execution.tasks import RayPool

    pool = RayPool(emit, users_place if own else None)
    with suppress(EOFError, ConnectionResetError):
        while call := channel.recv():
            method, *arguments = call
            getattr(pool, method)(*arguments)
    pool.close()
    ray.shutdown()


if __name__ == "__main__":
    channel, address, folder = channel_to_parent(), sys.argv[2], Path(sys.argv[3])
    grace = 0 if address == "local" else GRACE_SECONDS
    janitor.supervise(partial(serve, channel, folder, address), channel, folder, grace)
