"""The user's side of the child process."""

import os
import shutil
import signal
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

from antjam.core.kernel_cache import cache_root
from antjam.orchestration.execution.child import spawn
from antjam.orchestration.execution.driver import cluster, local
from antjam.orchestration.execution.messages import Emit, Gone, Task
from antjam.orchestration.execution.settings import ExecutorSettings


class DriverProcess:
    """A pool whose calls and events cross to the child."""

    def __init__(self, settings: ExecutorSettings, emit: Emit) -> None:
        self._emit = emit
        self._folder = folder = local.private_folder()
        own = settings.kind == "local"
        self._log = (folder / "driver.log").open("a+", errors="replace")
        self._process, self._channel = spawn(
            "antjam.orchestration.execution.driver",
            "local" if own else settings.address or "auto",
            str(folder),
            env=local.environment(folder, cache_root()) if own else cluster.environment(),
            # Ray puts this folder first on its workers' import path, where a user's csv.py hurts.
            cwd=folder,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            start_new_session=True,  # Ctrl-C is for us alone, who must first save the rows
        )
        self._send(settings.cpus, {"cwd": str(Path.cwd()), "home": os.environ.get("HOME")})
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def share(self, name: int, array: object) -> None:
        self._send("share", name, array)

    def submit(self, task: Task) -> None:
        self._send("submit", task)

    def close(self) -> None:
        self._send()
        self._process.communicate(b"\n")
        if self._process.returncode:  # the janitor was killed before it could tidy up
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._reader.join()
        self._channel.close()
        self._log.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _send(self, *call: object) -> None:
        with suppress(OSError):  # the reader reports a dead child
            self._channel.send(call)

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._emit(self._channel.recv())
        self._log.seek(0)
        last_words = self._log.read().strip().rpartition("\n")[2][:400] or "it was killed"
        self._emit(Gone(f"Ray's driver stopped: {last_words.rstrip('.')}", passing=True))
