"""What is tried again, and how often: a replicate whose worker died, and a connection to Ray."""

import logging

from antjam.orchestration.errors import StoppedError

MAX_LOSSES = 4
MAX_CONNECTIONS = 4  # in a row, without a result between them

log = logging.getLogger(__name__)


class RayGoneError(Exception):
    """Ray cannot be reached, or no longer. If that is `passing`, another try may succeed."""

    def __init__(self, reason: str, passing: bool = False) -> None:
        super().__init__(reason, passing)
        self.reason, self.passing = reason, passing


class NoFitNodeError(RayGoneError):
    """Ray works, but none of its nodes can run our code."""


def failure_after(losses: int, reason: str) -> str | None:
    """Return a replicate's error, once it has lost too many workers to run again."""
    return f"Crash: its worker died {losses} times. {reason}" if losses >= MAX_LOSSES else None


class Reconnections:
    def __init__(self) -> None:
        self._failed, self._has_worked = 0, False

    def succeeded(self) -> None:
        self._failed, self._has_worked = 0, True

    def allow_after(self, gone: RayGoneError) -> None:
        """Raise, unless Ray is worth another try. Once it has worked, there are runs to resume."""
        from antjam.core.errors import InputError  # Ray's driver does without numba

        if isinstance(gone, NoFitNodeError):
            raise InputError(gone.reason)
        self._failed += 1
        if self._failed >= MAX_CONNECTIONS or not (gone.passing or self._has_worked):
            raise StoppedError(gone.reason) if self._has_worked else InputError(f"{gone.reason}.")
        if self._has_worked and self._failed == 1:
            log.warning("Lost the connection to Ray; trying again.")


def describe(error: BaseException | str) -> str:
    """Put one of Ray's errors, which run to pages, in a line."""
    text = str(error).strip()
    if "Traceback (most recent call last)" in text:
        text = text.splitlines()[-1]
    return " ".join(text.split())[:400].rstrip(".") or type(error).__name__
