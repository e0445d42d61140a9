"""Replicates on Ray: packs them for the scheduler, and unpacks what it gives back."""

import logging
import pickle
import sys
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any, Protocol

import numpy as np

from antjam.core.compiling.kernel_cache import cache_root
from antjam.orchestration.config.executor import ExecutorSettings
from antjam.orchestration.errors import StoppedError
from antjam.orchestration.execution import slurm
from antjam.orchestration.execution.batching import Work
from antjam.orchestration.execution.interrupts import Interruption
from antjam.orchestration.execution.ray_driver import RayDriver
from antjam.orchestration.execution.retries import (
    Connected,
    NoFitNodeError,
    RayGoneError,
    Reconnections,
)
from antjam.orchestration.execution.scheduler import News, Scheduler
from antjam.orchestration.execution.worker import Outcome
from antjam.orchestration.grid.task import AnyTask, Job

# Ray would store an argument above this size anew for each task.
LARGE_BYTES = 100_000
# So much is packed at a time, which bounds the memory of a grid of any size.
WAVE_BYTES, WAVE_TASKS = 64 << 20, 100_000

log = logging.getLogger(__name__)


class _Ray(Protocol):
    """A `Scheduler` in this process, or a `RayDriver` that has one in a child."""

    def run(self, works: list[Work], is_stopped: Callable[[], bool]) -> News: ...

    def close(self) -> None: ...


class RayExecutor:
    def __init__(self, settings: ExecutorSettings) -> None:
        self._settings = settings
        self._ray: _Ray | None = None
        self._reconnections, self._is_users = Reconnections(), False
        self._is_late = slurm.TimeLimit().is_near if settings.kind == "slurm" else lambda: False

    def run(self, replicates: Iterable[AnyTask]) -> Generator[tuple[AnyTask, Outcome], None, None]:
        waves = _waves(iter(replicates))
        if first := list(islice(waves, 1)):
            self._connected()  # Ray starts while the caller does something else
        return self._outcomes(chain(first, waves))

    def close(self) -> None:
        ray, self._ray = self._ray, None
        if ray:
            ray.close()

    def _outcomes(
        self, waves: Iterator[dict[Job, dict[int, AnyTask]]]
    ) -> Generator[tuple[AnyTask, Outcome], None, None]:
        left: dict[Job, dict[int, AnyTask]] = {}

        def is_stopped() -> bool:
            return interruption.requested or self._is_late()

        with Interruption() as interruption:
            while not interruption.requested and (any(left.values()) or (left := next(waves, {}))):
                setups = sorted(left, key=lambda setup: -setup.steps)
                if self._is_late():
                    raise StoppedError(
                        "the Slurm job's time is nearly up. Submit the same job again to go on"
                    )
                works = list(
                    _packed((at, s, list(left[s])) for at, s in enumerate(setups) if left[s])
                )
                try:
                    with closing(self._connected().run(works, is_stopped)) as news:
                        for item in news:
                            if isinstance(item, Connected):
                                self._reconnections.connected()
                                if self._settings.kind == "slurm":
                                    log.warning(f"Ray runs in the Slurm job; {item}")
                            elif isinstance(item, str):
                                log.warning(item)
                            else:
                                self._reconnections.succeeded()
                                number, seed, outcome = item
                                yield left[setups[number]].pop(seed), pickle.loads(outcome)
                except RayGoneError as gone:
                    self.close()
                    # The user's own Ray is not ours to restart.
                    if self._is_users and not isinstance(gone, NoFitNodeError):
                        raise StoppedError(gone.reason) from None
                    if not is_stopped():
                        self._reconnections.allow_after(gone)
                except BaseException:
                    self.close()  # or its tasks would run on
                    raise

    def _connected(self) -> _Ray:
        """Use the Ray that the user has started, if there is one, and leave it running."""
        settings, ray = self._settings, sys.modules.get("ray")
        if not self._ray and ray and ray.is_initialized() and settings.address in (None, "auto"):
            from antjam.orchestration.execution.ray_tasks import RayTasks

            self._ray = Scheduler(RayTasks({}, is_alone=False), settings.cpus, settings.time_limit)
            self._is_users = True
        elif not self._ray:
            address = (settings.address or "auto") if settings.kind == "cluster" else settings.kind
            self._ray = RayDriver(address, settings.cpus, settings.time_limit, cache_root())
        return self._ray


def survey(settings: ExecutorSettings) -> str:
    """Try to connect to the cluster, and say what came of it."""
    address = settings.address or "auto"
    with closing(RayDriver(address, None, None, cache_root())) as driver:
        try:
            return f"The cluster at {address} was tried, and answers; {driver.inventory()}"
        except RayGoneError as gone:
            return f"The cluster was tried, and a run would fail: {gone.reason}."


def _waves(replicates: Iterator[AnyTask]) -> Iterator[dict[Job, dict[int, AnyTask]]]:
    while True:
        wave: dict[Job, dict[int, AnyTask]] = defaultdict(dict)
        for replicate in islice(replicates, WAVE_TASKS):
            wave[replicate.setup][replicate.seed] = replicate
        if not wave:
            return
        yield wave


def _packed(setups: Iterable[tuple[int, Job, list[int]]]) -> Iterator[Work]:
    """Pickle the first set-ups. Their large read-only arrays stay apart, each as one object."""
    known: dict[tuple[int, int], Any] = {}
    arrays: list[Any] = []

    def stays_inside(buffer: pickle.PickleBuffer) -> bool:
        view = buffer.raw()
        if is_large := view.readonly and view.nbytes > LARGE_BYTES:
            array = np.frombuffer(view, np.uint8)
            arrays.append(known.setdefault((array.ctypes.data, array.size), array))
        return not is_large

    size = 0
    for number, setup, seeds in setups:
        arrays.clear()
        pickled = pickle.dumps(setup, protocol=5, buffer_callback=stays_inside)
        yield Work(number, pickled, [*arrays], seeds, setup.kind, setup.steps, setup.memory_bytes)
        if (size := size + len(pickled)) > WAVE_BYTES:
            return
