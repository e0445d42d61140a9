"""The child process: connects to Ray, then passes the scheduler's calls to a `RayPool`."""

import sys
import threading
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from antjam.orchestration.execution.child import channel_to_parent
from antjam.orchestration.execution.driver import cluster, janitor, local
from antjam.orchestration.execution.messages import Event, Gone

# Time to cancel our tasks on a cluster, and to take leave of it.
GRACE_SECONDS = 3.0


def serve(channel: Connection, folder: Path, address: str) -> None:
    lock = threading.Lock()

    def emit(event: Event) -> None:
        with lock, suppress(OSError):
            channel.send(event)

    cpus, users_folder = channel.recv()
    import ray

    from antjam.orchestration.execution.tasks import RayPool, describe

    try:
        if address == "local":
            local.start(folder, cpus)
        else:
            cluster.connect(address)
    except Exception as error:
        emit(Gone(describe(error)))
        return
    pool = RayPool(emit, users_folder if address == "local" else None)
    with suppress(EOFError, ConnectionResetError):
        while call := channel.recv():
            method, *arguments = call
            getattr(pool, method)(*arguments)
    pool.close()
    ray.shutdown()


def main() -> None:
    channel, address, folder = channel_to_parent(), sys.argv[2], Path(sys.argv[3])
    grace = 0 if address == "local" else GRACE_SECONDS
    janitor.supervise(partial(serve, channel, folder, address), channel, folder, grace)


if __name__ == "__main__":
    main()
