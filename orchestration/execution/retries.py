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


class Connected(str):
    """The news that Ray has let us in, with what the cluster has."""


class Reconnections:
    def __init__(self) -> None:
        self._failed, self._was_connected, self._has_results = 0, False, False

    def connected(self) -> None:
        self._was_connected = True

    def succeeded(self) -> None:
        self._failed, self._was_connected, self._has_results = 0, True, True

    def allow_after(self, gone: RayGoneError) -> None:
        """Raise, unless Ray is worth another try. A fault in mid-run is no fault of the input."""
        from antjam.core.errors import InputError  # Ray's driver does without numba

        if isinstance(gone, NoFitNodeError):
            raise (
                StoppedError(gone.reason.rstrip("."))
                if self._has_results
                else InputError(gone.reason)
            )
        self._failed += 1
        if self._failed >= MAX_CONNECTIONS or not (gone.passing or self._was_connected):
            raise (
                StoppedError(gone.reason) if self._was_connected else InputError(f"{gone.reason}.")
            )
        if self._was_connected and self._failed == 1:
            log.warning("Lost the connection to Ray; trying again.")


def describe(error: BaseException | str) -> str:
    """Put one of Ray's errors, which run to pages, in a line."""
    text = str(error).strip()
    if "Traceback (most recent call last)" in text:
        text = text.splitlines()[-1]
    return " ".join(text.split())[:400].rstrip(".") or type(error).__name__
