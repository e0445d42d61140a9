"""A first run's kernels, compiled on the idle cores. Each is compiled once, by whoever comes first.

So helpers begin with those that the command itself comes to last.
"""

import gc
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from subprocess import DEVNULL

import numpy as np

from antjam.core import Instance, load_instance, solve
from antjam.core.algorithms import AntAlgorithm
from antjam.core.colony.step.candidates import CHUNK, HEAD, Candidates
from antjam.core.colony.step.colony import new_colony
from antjam.core.colony.step.trail_rows import new_trails
from antjam.core.colony.step.walk import walk
from antjam.core.colony.step.weights import weigh
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.costs.costs import Costs
from antjam.core.draws import new_random
from antjam.core.environments import CyclicTraffic
from antjam.core.instances.distances import frozen
from antjam.core.search.chains import descend, new_chains
from antjam.core.search.crossover import mate, new_mates
from antjam.core.search.guide import Guide
from antjam.orchestration.execution import processes
from antjam.orchestration.grid import Setup

Chore = Callable[[], object]


def for_a_grid(setups: Iterable[Setup], cores: int) -> list[list[Chore]]:
    """The ants' step, and then the algorithms from the last one on."""
    kinds = {
        type(s.algorithm): s.algorithm for s in setups if isinstance(s.algorithm, AntAlgorithm)
    }
    runs = [partial(_run, algorithm) for kind, algorithm in kinds.items() if is_ours(kind)][:0:-1]
    helpers = min(cores - 1, len(kinds))
    return [[_step, *runs[number::helpers]] for number in range(helpers)]


def for_memetic(cores: int) -> list[list[Chore]]:
    return [[_local_search]] if cores > 1 else []


@contextmanager
def compiling_ahead(helpers: list[list[Chore]]) -> Iterator[None]:
    """What a helper has not finished when the block ends was not needed."""
    with ExitStack() as stack:
        for chores in helpers:
            quiet = {"stdout": DEVNULL, "stderr": DEVNULL, "start_new_session": True}
            process, channel = processes.spawn(
                __name__, env=os.environ | processes.ONE_THREAD, **quiet
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            with channel:
                channel.send(chores)
        yield


def _few_cities() -> Instance:
    return load_instance("eil51", fraction=0.2)


def _step() -> None:
    instance = _few_cities()
    shape = instance.size, HEAD + CHUNK
    rows = Candidates(np.zeros(shape, "u4"), np.zeros(shape), np.zeros(shape, "f4"), 1.0)
    colony = new_colony(shape, np.arange(instance.size, dtype=np.uint32), 1, 1.0, 1.0, 0.0, 0)
    trails = new_trails(rows, True)
    walk(colony, trails, Costs(instance.geometry, True), 0, 0)  # no ant, so only the types count
    weigh(trails, colony.weights, 1.0, False)


def _run(algorithm: AntAlgorithm) -> None:
    solve(CyclicTraffic(_few_cities(), m=0.5), algorithm, f=1, iterations=2)


def _local_search() -> None:
    """No city is awake, and a tour mates with itself, so here too only the types count."""
    instance = _few_cities()
    zeros, rows = frozen(np.zeros(size := instance.size)), np.zeros((size, 1))
    near = frozen(rows.astype(np.uint32)), frozen(rows)
    guide = Guide(Costs(instance.geometry, True), zeros, zeros, *near, zeros)
    descend(new_chains(size, 1), guide, 1, 0.0, 0.0, 0)
    mate(new_mates(1, size), guide, new_random(0), 0, 0, 0.0)


if __name__ == "__main__":
    processes.when_dismissed(lambda: os._exit(0))
    gc.disable()  # it lives for seconds
    for chore in processes.channel_to_parent().recv():
        chore()
