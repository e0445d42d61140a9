"""How long a grid will take, and how much is done: in time, since long runs go first."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from antjam.core.colony.step.sieve import MOST_GRADED
from antjam.orchestration.config.executor import ExecutorSettings
from antjam.orchestration.experiment.missing import Missing
from antjam.orchestration.grid import Setup
from antjam.orchestration.grid.task import Job, Task
from antjam.orchestration.provenance import available_cores
from antjam.orchestration.terminal import count

_LONG = 30  # seconds
# Seconds, on the machine of docs/performance.md: for a step, for a city of a new state, and a run.
_STEP, _CITY, _RUN = 9e-9, 2e-6, 2e-3
_SLOWER = {"acs": 3, "multi_colony": 2, "ant_system": 2, "memetic": 30}


def outlook(missing: Missing, settings: ExecutorSettings) -> list[str]:
    """Say about how long a long grid will take, and how to make it smaller."""
    runs = missing.lacks.sum(axis=1)
    seconds = sum(n * _seconds(s) for s, n in zip(missing.setups, runs[runs > 0], strict=True))
    cores = {"inline": 1, "local": settings.cpus or available_cores()}.get(settings.kind)
    if (wall := seconds / (cores or 1)) < _LONG:
        return []
    where = f"on {count(cores, 'core')}" if cores else "of CPU time, shared among the cores"
    own = ", or more if your own code is slow" * any(setup.plugins for setup in missing.setups)
    return [
        f"This will take roughly {_duration(wall)} {where}{own}. For less, give fewer seeds, as in "
        "seeds=3, or fewer instances, f or m. Ctrl-C is safe: the same command goes on from there"
    ]


def _seconds(setup: Setup) -> float:
    if setup.f_unit == "milliseconds":
        return _RUN + setup.iterations / 1000
    pace = _SLOWER.get(setup.algorithm.name, 1) * (3 if setup.cities > MOST_GRADED else 1)
    is_new = setup.environment.name not in ("cyclic_traffic", "replay")
    states = is_new * setup.iterations / setup.f
    return _RUN + _STEP * pace * setup.steps + _CITY * setup.cities * states


def _duration(seconds: float) -> str:
    """To one digit or so, as a machine may be twice as fast or as slow."""
    for unit, length in (("day", 86_400), ("hour", 3600)):
        if seconds >= 1.5 * length:
            return count(round(seconds / length), unit)
    return count(max(int(float(f"{seconds / 60 + 0.1:.1g}")), 1), "minute")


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
