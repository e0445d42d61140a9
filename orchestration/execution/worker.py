"""Where a replicate becomes an outcome: its row, or the text of its error."""

import errno
import pickle
import signal
import time
import traceback
import warnings
from typing import Any

from antjam.orchestration.execution.batching import MAX_BATCH_SECONDS
from antjam.orchestration.execution.sandbox import Sandbox
from antjam.orchestration.grid.task import Job

Outcome = dict[str, Any] | str

MAX_ERROR_LENGTH = 4000
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_MAX_WARNINGS = 5


class NodeFault(str):
    """An error that another machine may not have: a missing library, or a full disk."""


def attempt(setup: Job, seed: int) -> Outcome:
    """Run one replicate. An error's first line says it all; the traceback follows.

    Nobody sees what a worker prints, so a row brings its `warnings` along.
    """
    try:
        with warnings.catch_warnings(record=True) as caught:
            row = setup.run(seed)
        texts = dict.fromkeys(f"{w.category.__name__} in a run: {w.message}" for w in caught)
        return row | {"warnings": [*texts][:_MAX_WARNINGS]} if caught else row
    except (Exception, SystemExit) as error:
        details = "".join(traceback.format_exception(error))
        guilty = [plugin for plugin in setup.plugins if plugin.digest in details]
        summary = guilty[0].explain(error) if guilty else f"{type(error).__name__}: {error}"
        is_local = isinstance(error, ImportError) or getattr(error, "errno", None) in _NO_ROOM
        text = f"{summary[:MAX_ERROR_LENGTH]}\n\n{details[-MAX_ERROR_LENGTH:]}"
        return NodeFault(text) if is_local else text


_sandbox = Sandbox(attempt)


def attempt_batch(
    setup: Job, seeds: list[int], sandboxed: bool, time_limit: float | None, may_decline: bool
) -> tuple[list[bytes], float] | str:
    """Return the first seeds' pickled outcomes and the wall time of each, or why it declines."""
    outcomes, start = list[bytes](), time.monotonic()
    time_limit = time_limit if setup.is_timed else None
    # Ray turns SIGTERM into SystemExit, which would pass for the replicate's own failure.
    rays = signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        for seed in seeds:
            outcome = _sandbox.run(setup, seed, time_limit) if sandboxed else attempt(setup, seed)
            if may_decline and isinstance(outcome, NodeFault):
                if not outcomes:
                    return outcome.partition("\n")[0]
                break
            outcomes.append(pickle.dumps(outcome, protocol=5))
            if time.monotonic() - start > MAX_BATCH_SECONDS:
                break
    finally:
        signal.signal(signal.SIGTERM, rays)
    return outcomes, (time.monotonic() - start) / len(outcomes)
