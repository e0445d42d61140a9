"""Child processes that run one of our modules, and end when their parent does."""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1"}


def spawn(
    module: str, *arguments: str, env: Mapping[str, str], **options: Any
) -> tuple[subprocess.Popen[bytes], Connection]:
    """Start a module that imports what we would, with a channel for pickles.

    Unlike multiprocessing, this does not run the user's script again.
    """
    ours, theirs = Pipe()
    path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(theirs.fileno()), *arguments],
            stdin=subprocess.PIPE,
            pass_fds=[theirs.fileno()],
            env={**env, "PYTHONPATH": path},
            **options,
        )
    return process, ours


def channel_to_parent() -> Connection:
    descriptor = int(sys.argv[1])
    os.set_inheritable(descriptor, False)
    return Connection(descriptor)


def when_dismissed(action: Callable[[], object]) -> None:
    """Act, in a thread, once the parent closes our input or dies in any way."""

    def wait() -> None:
        os.read(0, 1)
        action()

    threading.Thread(target=wait, name="antjam-parent", daemon=True).start()


def end_session(leader: int, folder: Path) -> None:
    """Kill all that descends from a session's leader, orphans too, and then delete its folder."""
    import psutil

    def members() -> Iterator[psutil.Process]:
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                if os.getsid(process.pid) == leader:
                    family = (process, *process.children(recursive=True))
                    yield from (one for one in family if one.status() != psutil.STATUS_ZOMBIE)

    while living := {process for process in members() if process.pid != os.getpid()}:
        for process in living:
            with suppress(psutil.Error):
                process.kill()
        time.sleep(0.01)
    shutil.rmtree(folder, ignore_errors=True)
