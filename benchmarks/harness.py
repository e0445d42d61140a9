"""What the benchmarks share: settings, instances, one timed run, and tables of medians."""

import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table

from antjam.core import solve
from antjam.core.algorithms import Algorithm
from antjam.core.environments import Environment
from antjam.core.environments.cache import PREPARED
from antjam.core.stopwatch import Stopwatch

Value = TypeVar("Value")

ANTS = 25


@dataclass(frozen=True)
class Settings:
    scratch: Path
    repeats: int
    iterations: int
    tsplib: Path | None = None
    focusedaco: Path | None = None
    acodtsp: Path | None = None
    linkern: Path | None = None
    gaeax: Path | None = None
    acodbgp: Path | None = None
    cvrplib: Path | None = None
    adamo: Path | None = None
    beijing: Path | None = None
    release: Path | None = None

    @property
    def few_repeats(self) -> int:
        """The repeats of a part that takes minutes."""
        return min(self.repeats, 3)

    def files_among(self, names: Iterable[str]) -> Iterator[tuple[str, Path]]:
        """Yield those of these TSPLIB instances that are bundled or in the folder."""
        folders = [Path(str(files("antjam.core.instances") / "data")), self.tsplib]
        for name in names:
            paths = (
                path for folder in filter(None, folders) for path in folder.glob(f"{name}.*tsp*")
            )
            if path := next(paths, None):
                yield name, path.absolute()

    def file_of(self, name: str) -> Path:
        """Find a TSPLIB instance, or else write one of as many uniform cities, named for that."""
        for _, path in self.files_among([name]):
            return path
        size = int("".join(filter(str.isdigit, name)))
        points = np.random.default_rng(size).integers(0, 10_000, (size, 2))
        cities = "".join(f"{city} {x} {y}\n" for city, (x, y) in enumerate(points, 1))
        path = self.scratch / f"uniform{size}.tsp"
        path.write_text(
            f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{cities}"
        )
        return path


class Sample(NamedTuple):
    """The nanoseconds per ant step of one run, and the quality of its tours."""

    nanoseconds: float
    cost: float

    @classmethod
    def of(cls, seconds: float, cities: int, iterations: int, cost: float) -> "Sample":
        return cls(1e9 * seconds / (ANTS * cities * iterations), cost)


def timed(
    environment: Environment, algorithm: Algorithm, f: int, iterations: int, seed: int
) -> Sample:
    """Take the CPU time of a whole run that prepares its own states, without compilation.

    The cost is the best of a static run, or else the offline performance.
    """
    solve(environment, algorithm, f=1, iterations=2)  # numba's first calls are slow
    PREPARED.clear()
    with Stopwatch() as whole:  # `run.seconds` leaves out the environment's share
        run = whole.time(
            partial(solve, environment, algorithm, f=f, iterations=iterations, seed=seed)
        )
    cost = run.best_before_change if environment.static else run.offline_performance
    return Sample.of(whole.seconds, environment.instance.size, iterations, cost)


def in_new_process(function: Callable[..., Value], *arguments: Any) -> Value:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def spread(values: Iterable[float], digits: int = 1) -> str:
    """Write the median, and the range in brackets."""
    ordered = sorted(values)
    middle, low, high = (
        f"{v:,.{digits}f}" for v in (statistics.median(ordered), *ordered[:1], *ordered[-1:])
    )
    return f"{middle} ({low}–{high})"


def show(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a table that is also Markdown."""
    table = Table(*columns, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console(width=200, markup=False, highlight=False).print(title, table, sep="\n")
