"""Keeps Ray's workers busy with a bounded number of tasks, and makes good what they lose."""

import pickle
import time
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

from antjam.orchestration.execution import retries
from antjam.orchestration.execution.batching import Backlog, Batch, Work

if TYPE_CHECKING:
    from antjam.orchestration.execution.ray_tasks import RayTasks

# A work's number, a seed and its pickled outcome; or a warning for the user.
News = Generator[tuple[int, int, bytes] | str, None, None]

# After an interruption, tasks get this long to come in.
GRACE_SECONDS = 1.0


class Scheduler:
    """A replicate is always in one place: the backlog, a task, or the news.

    `most` limits the tasks at a time.
    """

    def __init__(self, tasks: "RayTasks", most: int | None, time_limit: float | None) -> None:
        self._tasks, self._most, self._time_limit = tasks, most, time_limit

    def run(self, works: list[Work], is_stopped: Callable[[], bool]) -> News:
        tasks, backlog = self._tasks, Backlog(works)
        try:
            while (backlog or len(tasks)) and not is_stopped():
                self._fill(backlog)
                yield from self._collect(backlog)
            deadline = time.monotonic() + GRACE_SECONDS
            while len(tasks) and time.monotonic() < deadline:
                yield from self._collect(backlog)
        finally:
            tasks.cancel()

    def close(self) -> None:
        """Its Ray is not its own to end."""

    def _fill(self, backlog: Backlog) -> None:
        # A task for each core and one waiting, which also tells an autoscaler to add nodes.
        slots = min(2 * self._tasks.cpus, self._most or 2 * self._tasks.cpus)
        while backlog and len(self._tasks) < slots:
            # Batches shrink toward the end, so that all workers finish together.
            batch = backlog.take(1 if self._time_limit else len(backlog) // slots)
            self._tasks.submit(batch, self._time_limit)

    def _collect(self, backlog: Backlog) -> Iterator[tuple[int, int, bytes] | str]:
        for batch, result in self._tasks.ended():
            work, seeds = batch.work, batch.seeds
            match result:
                case (outcomes, seconds):
                    backlog.learn(work, seconds)
                    backlog.put_back(Batch(work, seeds[len(outcomes) :]))
                    yield from ((work.number, *two) for two in zip(seeds, outcomes, strict=False))
                case None:  # it never began
                    backlog.put_back(batch)
                case lost if failure := retries.failure_after(batch.losses + 1, lost):
                    yield from ((work.number, seed, pickle.dumps(failure)) for seed in seeds)
                case _:
                    backlog.put_back(batch._replace(losses=batch.losses + 1))
        yield from self._tasks.warnings()
