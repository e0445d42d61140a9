"""Which replicates go next, and how many to a task."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass

from antjam.orchestration.grid import Replicate, Setup

# A task costs the driver 2 to 3 ms. This keeps that near 1%, and still delivers rows promptly.
BATCH_SECONDS = 0.3


@dataclass(frozen=True)
class Batch:
    """Replicates of one set-up, and how often a worker has died with them."""

    replicates: list[Replicate]
    losses: int = 0

    @property
    def setup(self) -> Setup:
        return self.replicates[0].setup


class Backlog:
    """Hands out long replicates first, so that the grid does not end on one busy core.

    The time of an ant step is learnt for each algorithm in each environment. Until then its
    replicates count as the longest, and go one to a task.
    """

    def __init__(self, replicates: Iterable[Replicate]) -> None:
        self._queues: dict[tuple[str, str], deque[Replicate]] = defaultdict(deque)
        self._suspects: deque[Batch] = deque()
        self._step_seconds: dict[tuple[str, str], float] = {}
        self._size = 0
        groups: dict[Setup, list[Replicate]] = defaultdict(list)
        for replicate in replicates:
            groups[replicate.setup].append(replicate)
        for setup in sorted(groups, key=lambda setup: -setup.steps):
            self._queues[setup.kind].extend(groups[setup])
            self._size += len(groups[setup])

    def __len__(self) -> int:
        return self._size

    def take(self, most: int) -> Batch:
        """Remove the next batch: the longest replicates, as many as fill its time."""
        if self._suspects:
            self._size -= 1
            return self._suspects.popleft()
        queue = max(filter(None, self._queues.values()), key=lambda q: self._length(q[0].setup))
        setup = queue[0].setup
        count = min(most, BATCH_SECONDS / self._length(setup)[0])
        replicates = [queue.popleft()]
        while queue and queue[0].setup is setup and len(replicates) + 1 <= count:
            replicates.append(queue.popleft())
        self._size -= len(replicates)
        return Batch(replicates)

    def put_back(self, batch: Batch) -> None:
        """Return replicates that did not run. Those that lost a worker go first, and alone."""
        self._size += len(batch.replicates)
        if batch.losses:
            self._suspects.extend(Batch([one], batch.losses) for one in batch.replicates)
        elif batch.replicates:
            self._queues[batch.setup.kind].extendleft(reversed(batch.replicates))

    def learn(self, setup: Setup, seconds: float) -> None:
        """Note the wall time of one replicate."""
        self._step_seconds[setup.kind] = max(seconds, 1e-6) / setup.steps

    def _length(self, setup: Setup) -> tuple[float, int]:
        return self._step_seconds.get(setup.kind, math.inf) * setup.steps, setup.steps
