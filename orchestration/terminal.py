"""What antjam tells the user while it works. Results go to stdout, and all of this to stderr."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from time import monotonic

from rich import progress
from rich.console import Console

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out the characters with which a user's text could steer the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class Messages:
    def __init__(self, *, quiet: bool = False) -> None:
        self._quiet = quiet
        self._console = Console(stderr=True, force_jupyter=False)

    def say(self, text: str) -> None:
        if not self._quiet:
            self._console.out(printable(text), highlight=False)

    def warn(self, text: str) -> None:
        self._console.out(printable(text), style="yellow", highlight=False)

    @contextmanager
    def progress(self, runs: int, work: int) -> Iterator[Callable[[int], None]]:
        """Give a function to call with the work of each run that ends.

        The time left follows the work, not the count, since long runs go first.
        """
        if self._quiet or not self._console.is_interactive:
            yield _Lines(self.say, runs, work).advance
            return
        bar = progress.Progress(
            progress.BarColumn(),
            progress.TextColumn("{task.fields[done]:,} of " + count(runs, "run") + ","),
            progress.TimeRemainingColumn(),
            progress.TextColumn("left"),
            console=self._console,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
        )
        task, done = bar.add_task("", total=work, done=0), 0

        def advance(amount: int) -> None:
            nonlocal done
            done += 1
            bar.update(task, advance=amount, done=done)

        with bar:
            yield advance


class _Lines:
    """Progress for a log: a line every few seconds at first, and then one a minute."""

    def __init__(self, say: Callable[[str], None], runs: int, work: int) -> None:
        self._say, self._runs, self._work = say, runs, work
        self._done = self._worked = 0
        self._started = self._next_line = 0.0

    def advance(self, amount: int) -> None:
        now = monotonic()
        if not self._done:  # the clock starts here, to leave Ray's start out of the estimate
            self._started, self._next_line = now, now + 5
        self._done += 1
        self._worked += amount
        if now >= self._next_line:
            elapsed = now - self._started
            left = timedelta(seconds=round(elapsed * (self._work / self._worked - 1)))
            self._say(f"{self._done:,} of {count(self._runs, 'run')}, {left} left")
            self._next_line = now + min(max(elapsed / 4, 5), 60)
