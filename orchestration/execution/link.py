"""The scheduler's hold on Ray: the user's own if it runs, or else one through a child process."""

import logging
import sys
from queue import Empty, SimpleQueue

import numpy as np

from antjam.core.errors import InputError
from antjam.orchestration.errors import StoppedError
from antjam.orchestration.execution.driver.remote import DriverProcess
from antjam.orchestration.execution.messages import Capacity, Done, Event, Gone, Pool, Task
from antjam.orchestration.execution.settings import ExecutorSettings

MAX_TRIES = 4

log = logging.getLogger(__name__)


class ClusterError(InputError):
    """Ray cannot run the grid. The message says where, why and what to do."""


class Link:
    """Opens a pool when asked, and again if it goes; knows how many tasks it can take."""

    def __init__(self, settings: ExecutorSettings) -> None:
        self._settings = settings
        self._pool: Pool | None = None
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._cpus: int | None = None
        self._shared: dict[int, object] = {}
        self._tries = 0
        self._has_worked = False

    @property
    def slots(self) -> int:
        """A task for each core and one waiting, which also tells an autoscaler to add nodes."""
        if self._cpus is None:
            return 0
        wanted = 2 * max(self._cpus, 1)
        limit = self._settings.cpus
        return wanted if limit is None or self._own_ray else min(wanted, limit)

    def open(self) -> None:
        if self._pool:
            return
        self._tries += 1
        self._events = SimpleQueue()
        ray = sys.modules.get("ray")
        if ray and ray.is_initialized() and self._settings.address in (None, "auto"):
            from antjam.orchestration.execution.tasks import RayPool

            self._pool = RayPool(self._events.put)
        else:
            self._pool = DriverProcess(self._settings, self._events.put)

    def reopen(self, gone: Gone) -> None:
        """Try again after a passing failure, a few times in a row; raise on any other."""
        if self._cpus is not None:
            log.warning("Lost the connection to Ray; trying again.")
        self.close()
        if self._tries < MAX_TRIES and (gone.passing or self._has_worked):
            return self.open()
        self._tries = 0
        raise StoppedError(gone.reason) if self._has_worked else ClusterError(f"{gone.reason}.")

    def share(self, memory: memoryview) -> int:
        """Send an array once for all set-ups. Holding on to it keeps its name its own."""
        assert self._pool
        array = np.frombuffer(memory, np.uint8)
        name = hash((array.ctypes.data, array.size))
        if name not in self._shared:
            self._shared[name] = array
            self._pool.share(name, array)
        return name

    def submit(self, task: Task) -> None:
        assert self._pool
        self._pool.submit(task)

    def receive(self, timeout: float) -> Event | None:
        try:
            event = self._events.get(timeout=timeout)
        except Empty:
            return None
        if isinstance(event, Capacity):
            self._cpus = event.cpus
            if not event.cpus:
                log.warning("The cluster has no core for us; waiting for a node to join.")
        elif isinstance(event, Done):
            self._tries, self._has_worked = 0, True
        return event

    def close(self) -> None:
        pool, self._pool, self._cpus = self._pool, None, None
        self._shared.clear()
        if pool:
            pool.close()

    @property
    def _own_ray(self) -> bool:
        return self._settings.kind == "local" and isinstance(self._pool, DriverProcess)
