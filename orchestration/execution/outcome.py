"""What an attempt at a replicate gives: its row, or the text of its error."""

from __future__ import annotations

import traceback
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from antjam.orchestration.execution import Callback
    from antjam.orchestration.grid import Replicate, Setup

Outcome = dict[str, Any] | str

MAX_ERROR_LENGTH = 4000


def attempt(setup: Setup, seed: int) -> Outcome:
    """Run one replicate. An error's first line says it all; the traceback follows."""
    try:
        return setup.run(seed)
    except (Exception, SystemExit) as error:
        details = "".join(traceback.format_exception(error))
        guilty = [plugin for plugin in setup.plugins if plugin.digest in details]
        summary = guilty[0].explain(error) if guilty else f"{type(error).__name__}: {error}"
        return f"{summary[:MAX_ERROR_LENGTH]}\n\n{details[-MAX_ERROR_LENGTH:]}"


def deliver(replicate: Replicate, outcome: Outcome, on_row: Callback, on_failure: Callback) -> None:
    if isinstance(outcome, str):
        on_failure(replicate.failure(outcome))
    else:
        on_row(outcome)
