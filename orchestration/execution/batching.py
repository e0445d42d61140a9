"""Which replicates go next, and how many to a task."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

# A task costs Ray's processes some ms. This keeps that near 1%, and still delivers rows promptly.
BATCH_SECONDS = 0.5
# A batch that was misjudged returns early, so that its rows are stored and the rest spread.
MAX_BATCH_SECONDS = 2 * BATCH_SECONDS


class Work(NamedTuple):
    """A set-up as the scheduler sees it. Those of one `kind` take the same time for a step."""

    number: int
    pickled: bytes
    arrays: list[Any]  # the large ones, which the pickle leaves out
    seeds: list[int]
    kind: Hashable
    steps: int
    memory_bytes: int


class Batch(NamedTuple):
    """Some seeds of one work, and how often a worker has died with them."""

    work: Work
    seeds: list[int]
    losses: int = 0


class Backlog:
    """Hands out long replicates first, so that the grid does not end on one busy core.

    The time of a step is learnt for each kind. Until then its replicates count as the longest,
    and go one to a task.
    """

    def __init__(self, works: Iterable[Work]) -> None:
        self._queues: dict[Hashable, deque[tuple[Work, int]]] = defaultdict(deque)
        self._suspects: deque[Batch] = deque()
        self._step_seconds: dict[Hashable, float] = {}
        for work in sorted(works, key=lambda work: -work.steps):
            self._queues[work.kind].extend((work, seed) for seed in work.seeds)

    def __len__(self) -> int:
        return len(self._suspects) + sum(map(len, self._queues.values()))

    def take(self, most: int) -> Batch:
        """Remove the next batch: the longest replicates, as many as fill its time."""
        if self._suspects:
            return self._suspects.popleft()
        queue = max(filter(None, self._queues.values()), key=lambda q: self._length(q[0][0]))
        work, seed = queue.popleft()
        seeds, count = [seed], min(most, BATCH_SECONDS / self._length(work)[0])
        while queue and queue[0][0] is work and len(seeds) < count:
            seeds.append(queue.popleft()[1])
        return Batch(work, seeds)

    def put_back(self, batch: Batch) -> None:
        """Return replicates that did not run. Those that lost a worker go first, and alone."""
        if batch.losses:
            self._suspects.extend(batch._replace(seeds=[seed]) for seed in batch.seeds)
        else:
            self._queues[batch.work.kind].extendleft((batch.work, s) for s in reversed(batch.seeds))

    def learn(self, work: Work, seconds: float) -> None:
        """Note the wall time of one replicate."""
        self._step_seconds[work.kind] = max(seconds, 1e-6) / work.steps

    def _length(self, work: Work) -> tuple[float, int]:
        return self._step_seconds.get(work.kind, math.inf) * work.steps, work.steps
