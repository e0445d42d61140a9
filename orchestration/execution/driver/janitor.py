"""Leaves no process and no folder behind, even if the user's process is killed."""

import ctypes
import os
import shutil
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from antjam.orchestration.execution.child import wait_for_dismissal

_PR_SET_CHILD_SUBREAPER = 36


def supervise(work: Callable[[], None], channel: Connection, folder: Path, grace: float) -> None:
    """Fork `work`, which alone keeps the channel. Once dismissed, wait `grace` seconds at most."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)  # orphans become ours
    driver = os.fork()
    if driver == 0:
        try:
            work()
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(0)  # Ray's threads and exit handlers would linger
    channel.close()
    # A batch system signals all processes at once, and this one must be the last to go.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    wait_for_dismissal()
    deadline = time.monotonic() + grace
    while time.monotonic() < deadline and os.waitpid(driver, os.WNOHANG) == (0, 0):
        time.sleep(0.02)
    _kill_descendants()
    shutil.rmtree(folder, ignore_errors=True)


def _kill_descendants() -> None:
    """A local Ray holds nothing worth keeping, and its orderly shutdown takes a second."""
    import psutil

    while family := psutil.Process().children(recursive=True):
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        with suppress(ChildProcessError):
            os.wait()
            while os.waitpid(-1, os.WNOHANG) != (0, 0):
                pass
