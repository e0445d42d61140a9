"""The user's side of the child process."""

import subprocess
import threading
from contextlib import suppress
from pathlib import Path

from antjam.core.jit import cache_root
from antjam.orchestration.execution.child import spawn
from antjam.orchestration.execution.driver import cluster, local
from antjam.orchestration.execution.messages import Emit, Gone, Task
from antjam.orchestration.execution.settings import ExecutorSettings


class DriverProcess:
    """A pool whose calls and events cross to the child."""

    def __init__(self, settings: ExecutorSettings, emit: Emit, tries: int) -> None:
        self._emit = emit
        self._address = "local" if settings.kind == "local" else settings.address or "auto"
        folder = local.private_folder()
        own = settings.kind == "local"
        self._log = (folder / "driver.log").open("a+", errors="replace")
        self._process, self._channel = spawn(
            "antjam.orchestration.execution.driver",
            self._address,
            str(folder),
            env=local.environment(folder, cache_root()) if own else cluster.environment(),
            cwd=folder,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        self._send(settings.cpus, str(Path.cwd()))
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def share(self, name: str, setup: bytes) -> None:
        self._send("share", name, setup)

    def forget(self, name: str) -> None:
        self._send("forget", name)

    def submit(self, task: Task) -> None:
        self._send("submit", task)

    def close(self) -> None:
        self._send()
        self._process.communicate(b"\n")
        self._reader.join()
        self._channel.close()
        self._log.close()

    def _send(self, *call: object) -> None:
        with suppress(OSError):  # the reader reports a dead child
            self._channel.send(call)

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._emit(self._channel.recv())
        self._log.seek(0)
        self._emit(Gone(f"Ray stopped: {self._log.read()[-500:]}", passing=True))
