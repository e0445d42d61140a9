"""A short trial before a grid in evaluations: does each plug-in count them?"""

from collections.abc import Iterable
from contextlib import closing
from typing import Any

from antjam.core.budgets.counts import NotCountedError, refusal_of
from antjam.orchestration.execution.sandbox import Sandbox
from antjam.orchestration.grid import Setup

_PATIENCE_SECONDS = 10  # compiling aside


def require_counts(setups: Iterable[Setup]) -> None:
    """Try each on its smallest instance. One that hangs or crashes is left to its runs."""
    tried = (s for s in setups if s.f_unit == "evaluations" and s.plugin_of("algorithm"))
    smallest = {id(s.algorithm): s for s in sorted(tried, key=lambda s: -s.cities)}
    with closing(Sandbox(_try)) as sandbox:
        for setup in smallest.values():
            if isinstance(refusal := sandbox.run(setup, 0, _PATIENCE_SECONDS), NotCountedError):
                raise refusal


def _try(setup: Any, _: int) -> NotCountedError | None:
    return refusal_of(setup.algorithm, setup.environment)
