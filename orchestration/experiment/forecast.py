"""How much of a grid is done, in time rather than in runs, since long runs go first."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from antjam.orchestration.grid.task import Job, Task


class Forecast:
    """Learns the time of a step for each kind of job. An untried kind gets the median."""

    def __init__(self, replicates: Iterable[Task]) -> None:
        self._steps_left: Counter[Hashable] = Counter()
        self._steps_done: Counter[Hashable] = Counter()
        self._seconds: dict[Hashable, float] = defaultdict(float)
        for setup, runs in Counter(replicate.setup for replicate in replicates).items():
            self._steps_left[setup.kind] += runs * setup.steps

    def share_done(self, setup: Job, seconds: float) -> float:
        """Note a run that has ended, and return the share of all the time that is now spent."""
        self._steps_left[setup.kind] -= setup.steps
        self._steps_done[setup.kind] += setup.steps
        self._seconds[setup.kind] += max(seconds, 1e-6)

        rates = {kind: self._seconds[kind] / steps for kind, steps in self._steps_done.items()}
        usual = sorted(rates.values())[(len(rates) - 1) // 2]
        left = sum(steps * rates.get(kind, usual) for kind, steps in self._steps_left.items())
        spent = sum(self._seconds.values())
        return spent / (spent + left)
