"""What a Ray worker does with a task, once antjam is there."""

import pickle
import time

from antjam.orchestration.execution.outcome import Outcome, attempt
from antjam.orchestration.execution.sandbox import Sandbox
from antjam.orchestration.grid import Setup

# A batch that was misjudged returns early, so that its rows are stored and the rest spread.
MAX_BATCH_SECONDS = 0.6

_sandbox = Sandbox()


def run(
    setup: Setup, seeds: list[int], sandboxed: bool, time_limit: float | None
) -> tuple[bytes, float]:
    """Return the pickled outcomes of the first seeds, and the wall time of each."""
    outcomes: list[Outcome] = []
    start = time.monotonic()
    for seed in seeds:
        if sandboxed:
            outcomes.append(_sandbox.attempt(setup, seed, time_limit))
        else:
            outcomes.append(attempt(setup, seed))
        if time.monotonic() - start > MAX_BATCH_SECONDS:
            break
    return pickle.dumps(outcomes, protocol=5), (time.monotonic() - start) / len(outcomes)
