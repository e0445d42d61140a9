"""A first run's kernels, compiled on the idle cores while Ray starts.

The workers begin with the preparation of a state and the grid's first algorithm, one waiting for
the other. So the helpers begin with the ants' step, and go on from the last algorithm.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from subprocess import DEVNULL

import numpy as np

from antjam.core import load_instance, solve
from antjam.core.algorithms import AntAlgorithm
from antjam.core.colony.step.candidates import CHUNK, HEAD, Candidates
from antjam.core.colony.step.colony import new_colony
from antjam.core.colony.step.trail_rows import new_trails
from antjam.core.colony.step.walk import walk
from antjam.core.colony.step.weights import weigh
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.costs.costs import Costs
from antjam.core.environments import CyclicTraffic
from antjam.orchestration.execution import processes
from antjam.orchestration.grid import Setup


@contextmanager
def compiling_ahead(setups: Iterable[Setup], cores: int) -> Iterator[None]:
    """What a helper has not finished when the block ends, the workers have not needed."""
    kinds = {
        type(s.algorithm): s.algorithm for s in setups if isinstance(s.algorithm, AntAlgorithm)
    }
    ours = [algorithm for kind, algorithm in kinds.items() if is_ours(kind)][:0:-1]
    helpers = min(cores - 1, len(kinds))
    with ExitStack() as stack:
        for number in range(helpers):
            quiet = {"stdout": DEVNULL, "stderr": DEVNULL, "start_new_session": True}
            process, channel = processes.spawn(
                __name__, env=os.environ | processes.ONE_THREAD, **quiet
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            with channel:
                channel.send(ours[number::helpers])
        yield


def _compile() -> None:
    processes.when_dismissed(lambda: os._exit(0))
    algorithms = processes.channel_to_parent().recv()
    instance = load_instance("eil51", fraction=0.2)
    shape = instance.size, HEAD + CHUNK
    rows = Candidates(np.zeros(shape, "u4"), np.zeros(shape), np.zeros(shape, "f4"), 1.0)
    colony = new_colony(shape, np.arange(instance.size, dtype=np.uint32), 1, 1.0, 1.0, 0.0, 0)
    trails = new_trails(rows, True)
    walk(colony, trails, Costs(instance.geometry, True), 0, 0)  # no ant, so only the types count
    weigh(trails, colony.weights, 1.0, False)
    for algorithm in algorithms:
        solve(CyclicTraffic(instance, m=0.5), algorithm, f=1, iterations=2)


if __name__ == "__main__":
    _compile()
