"""Keeps Ray's workers busy with a bounded number of tasks, and makes good what they lose."""

import logging
import pickle
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

from antjam.orchestration.execution import Callback, shipping
from antjam.orchestration.execution.backlog import Backlog, Batch
from antjam.orchestration.execution.interruption import Interruption
from antjam.orchestration.execution.link import ClusterError, Link
from antjam.orchestration.execution.messages import Done, Event, Gone, Lost, Refused, Task
from antjam.orchestration.execution.outcome import Outcome, deliver
from antjam.orchestration.execution.settings import ExecutorSettings
from antjam.orchestration.grid import Replicate

MAX_LOSSES = 4
# After an interruption, tasks get this long to come in.
GRACE_SECONDS = 1.0

log = logging.getLogger(__name__)


class RayExecutor:
    """Runs grids as Ray tasks, over one link to Ray."""

    def __init__(self, settings: ExecutorSettings) -> None:
        self._link = Link(settings)
        self._settings = settings

    def start(self) -> None:
        self._link.open()

    def run(self, replicates: Sequence[Replicate], on_row: Callback, on_failure: Callback) -> None:
        if not replicates:
            return
        hand_over = partial(deliver, on_row=on_row, on_failure=on_failure)
        with Interruption() as interruption:
            try:
                self._link.open()
                _Run(self._link, self._settings, Backlog(replicates), hand_over).until(interruption)
            except BaseException:
                self._link.close()  # or its tasks would run on
                raise

    def close(self) -> None:
        self._link.close()


class _Run:
    """One grid. A replicate is always in one place: the backlog, a task, or handed over."""

    def __init__(
        self,
        link: Link,
        settings: ExecutorSettings,
        backlog: Backlog,
        hand_over: Callable[[Replicate, Outcome], None],
    ) -> None:
        self._link = link
        self._time_limit = settings.time_limit
        self._backlog = backlog
        self._hand_over = hand_over
        self._in_flight: dict[int, Batch] = {}
        self._numbers = count()
        self._unfit: dict[str, str] = {}

    def until(self, interruption: Interruption) -> None:
        while (self._backlog or self._in_flight) and not interruption.requested:
            self._fill_slots()
            if event := self._link.receive(timeout=0.1):
                self._handle(event)
        if interruption.requested:
            self._save_finished()
            raise KeyboardInterrupt

    def _fill_slots(self) -> None:
        slots = self._link.slots
        while self._backlog and len(self._in_flight) < slots:
            # Batches shrink toward the end, so that all workers finish together.
            batch = self._backlog.take(1 if self._time_limit else len(self._backlog) // slots)
            setup, arrays = shipping.split(batch.setup)
            task = Task(
                number=next(self._numbers),
                setup=setup,
                arrays=[self._link.share(array) for array in arrays],
                seeds=[replicate.seed for replicate in batch.replicates],
                memory_bytes=batch.setup.memory_bytes,
                sandboxed=bool(self._time_limit or batch.losses),
                time_limit=self._time_limit,
            )
            self._in_flight[task.number] = batch
            self._link.submit(task)

    def _handle(self, event: Event) -> None:
        match event:
            case Done():
                self._finish(event)
            case Lost(task, reason):
                self._retry(self._in_flight.pop(task), reason)
            case Refused(task):
                self._backlog.put_back(self._in_flight.pop(task))
                self._name_unfit(event)
            case Gone():
                self._link.reopen(event)
                while self._in_flight:
                    self._backlog.put_back(self._in_flight.popitem()[1])

    def _finish(self, done: Done) -> None:
        batch = self._in_flight.pop(done.task)
        outcomes: list[Outcome] = pickle.loads(done.outcomes)
        self._backlog.learn(batch.setup, done.seconds_each)
        self._backlog.put_back(Batch(batch.replicates[len(outcomes) :]))
        for replicate, outcome in zip(batch.replicates, outcomes, strict=False):
            self._hand_over(replicate, outcome)

    def _retry(self, batch: Batch, reason: str) -> None:
        losses = batch.losses + 1
        if losses < MAX_LOSSES:
            self._backlog.put_back(Batch(batch.replicates, losses))
        else:
            for replicate in batch.replicates:
                self._hand_over(replicate, f"Crash: its worker died {losses} times. {reason}")

    def _name_unfit(self, refused: Refused) -> None:
        news = refused.node not in self._unfit
        self._unfit[refused.node] = f"The worker on {refused.node} is unfit: {refused.reason}."
        if not refused.others_left:
            raise ClusterError(f"no node is fit to run the grid. {' '.join(self._unfit.values())}")
        if news:
            log.warning("%s Going on without that node.", self._unfit[refused.node])

    def _save_finished(self) -> None:
        deadline = time.monotonic() + GRACE_SECONDS
        while self._in_flight:
            event = self._link.receive(timeout=max(0, deadline - time.monotonic()))
            if event is None:
                return
            if isinstance(event, Done):
                self._finish(event)
