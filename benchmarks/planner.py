"""The planner on 1,000 stops, whose costs and names change with each update."""

import time
from collections.abc import Iterator

import numpy as np
import psutil

from antjam.core import Instance, Planner
from benchmarks.harness import Settings, show, spread

STOPS, EXCHANGED, TRAFFIC = 1000, 10, 0.1
SETTLING, SECONDS, PATIENCE = 2.0, 0.1, 2.0


def planner(settings: Settings) -> None:
    """the planner's updates, its head start over a fresh one, its overrun and its memory"""
    rows = []
    for title, symmetric in (("both ways", True), ("one-way", False)):
        instances = _instances(symmetric)
        kept = Planner(next(instances))
        kept.improve(SETTLING)
        _after_update(kept, next(instances))  # compiles
        figures = [_after_update(kept, next(instances)) for _ in range(settings.repeats)]
        rows.append([title, *(spread(1000 * own) for own in np.transpose(figures))])
    columns = ("", "update, ms", "overrun, ms", f"a fresh planner needs, ms (up to {PATIENCE:g} s)")
    show(f"{STOPS:,} stops, {EXCHANGED} exchanged, then improve({SECONDS})", columns, rows)

    instances, memory = _instances(True), []
    kept = Planner(next(instances))
    for _ in range(settings.iterations):
        kept.update(next(instances))
        kept.improve(iterations=1)
        memory.append(psutil.Process().memory_info().rss / 2**20)
    quarters = [f"{quarter.max():.0f}" for quarter in np.array_split(np.array(memory), 4)]
    show(f"Peak MB over {len(memory):,} updates", ("first", "second", "third", "last"), [quarters])


def _after_update(kept: Planner, instance: Instance) -> tuple[float, float, float]:
    started = time.perf_counter()
    kept.update(instance)
    updated = time.perf_counter()
    goal = kept.improve(SECONDS).cost
    improved = time.perf_counter()
    fresh = Planner(instance)
    while fresh.best.cost > goal and time.perf_counter() - improved < PATIENCE:
        fresh.improve(0.02)
    return updated - started, improved - updated - SECONDS, time.perf_counter() - improved


def _instances(symmetric: bool) -> Iterator[Instance]:
    """Uniform stops in any order. Each road is slower by up to `TRAFFIC`, drawn anew each time."""
    random = np.random.default_rng(0)
    points, names = random.random((STOPS, 2)) * 100, np.arange(STOPS)
    while True:
        delays = random.random((STOPS, STOPS)) * TRAFFIC
        delays = np.triu(delays) + np.triu(delays).T if symmetric else delays
        x, y = (axis[:, None] - axis for axis in points.T)
        yield Instance.from_costs(np.hypot(x, y) * (1 + delays), names=names)
        points[:EXCHANGED] = random.random((EXCHANGED, 2)) * 100
        names[:EXCHANGED] = names.max() + 1 + np.arange(EXCHANGED)
        order = random.permutation(STOPS)
        points, names = points[order], names[order]
