"""What antjam tells the user while it works. Results go to stdout, and all of this to stderr."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from time import monotonic

from rich import progress
from rich.console import Console

from antjam.core.parameters import show

_MAX_WARNINGS = 5
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out the characters with which a user's text could steer the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def stdout() -> Console:
    return Console(highlight=False, emoji=False)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_columns(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> list[str]:
    """Lay out plainly: a rich table would fold long labels, and takes a millisecond a row."""
    cells = [["-" if value is None else printable(show(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in [headings, *cells]]


class Messages:
    """`tables` is where a report's tables are printed, if anywhere."""

    def __init__(self, tables: Console | None = None, *, quiet: bool = False) -> None:
        self.tables, self._quiet = tables, quiet
        self._console = Console(stderr=True, force_jupyter=False)
        self._warned: set[str] = set()

    def say(self, *texts: str) -> None:
        for text in () if self._quiet else texts:
            self._console.out(printable(text), highlight=False)

    def warn(self, *texts: str) -> None:
        for text in texts:
            self._console.out(printable(text), style="yellow", highlight=False)

    def warn_once(self, texts: Iterable[str]) -> None:
        """For what every run of a grid may have to say."""
        for text in texts:
            if text not in self._warned and len(self._warned) < _MAX_WARNINGS:
                self._warned.add(text)
                self.warn(text)

    @contextmanager
    def progress(self, runs: int, noun: str = "run") -> Iterator[Callable[..., None]]:
        """Give a function to call when a run ends, with the share that is done, and the best."""
        clock, has_bar = _Clock(runs, noun), self._console.is_interactive and not self._quiet
        bar = progress.Progress(
            progress.BarColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=self._console,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
        )
        task = bar.add_task(clock.status, total=1)

        def advance(share: float, remark: str = "") -> None:
            is_due = clock.advance(share)
            text = clock.status + (remark and f". Best: {remark}")
            if has_bar:
                bar.update(task, completed=share, description=printable(text))
            elif is_due:
                self.say(text)

        with bar if has_bar else nullcontext():
            yield advance


class _Clock:
    """The runs done and the time left. It starts at the first result, after Ray's start."""

    def __init__(self, runs: int, noun: str) -> None:
        self._runs, self._noun, self._done = runs, noun, 0
        self._started = self._next_line = 0.0
        self.status = f"0 of {count(runs, noun)}"

    def advance(self, share: float) -> bool:
        """Tell whether a log is due a line: every few seconds at first, and then once a minute."""
        now = monotonic()
        if not self._done:
            self._started, self._next_line = now, now + 5
        elapsed = now - self._started
        self._done, left = self._done + 1, timedelta(seconds=round(elapsed * (1 / share - 1)))
        self.status = f"{self._done:,} of {count(self._runs, self._noun)}, {left} left"
        if now < self._next_line:
            return False
        self._next_line = now + min(max(elapsed / 4, 5), 60)
        return True
