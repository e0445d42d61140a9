"""The `antjam` command: arguments in, exit status out, and one message for whatever goes wrong."""

import gc
import io
import os
import shlex
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from antjam.orchestration.cli.arguments import parse_arguments
from antjam.orchestration.errors import StoppedError, StoreError
from antjam.orchestration.output import redact

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Carry out a command, by default that of this process, and return its exit status."""
    if argv is not None:
        return _carry_out(list(argv))
    # Large imports make many objects and little garbage; collecting costs a quarter of a start.
    gc.set_threshold(100_000)
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack a label's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    status = _carry_out(sys.argv[1:])
    gc.freeze()
    return status


def _carry_out(words: list[str]) -> int:
    arguments = parse_arguments(words)
    command = shlex.join(["antjam", *map(redact, words)])
    resume = f"The runs stored so far are safe. To resume, give the same command:\n  {command}"
    try:
        with _sigterm_interrupts(), _plain_warnings():
            from antjam.core.errors import InputError
            from antjam.orchestration.cli import commands

            try:
                return getattr(commands, f"{arguments.command}_command")(arguments, command)
            except StoppedError as error:
                return _exit(FAILED, f"antjam: {error}.\n{resume}")
            except (InputError, StoreError) as error:
                return _exit(BAD_INPUT, f"antjam: {redact(str(error))}")
    except KeyboardInterrupt:
        resumable = arguments.command in ("run", "tune") and not arguments.dry_run
        return _exit(INTERRUPTED, f"Interrupted. {resume}" if resumable else "Interrupted.")
    except BrokenPipeError:  # as in `antjam list | head`; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED


def _exit(status: int, message: str) -> int:
    from antjam.orchestration.terminal import printable

    print(printable(message), file=sys.stderr)
    return status


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Show a warning about a user's file without the line of ours that gave it."""
    from antjam.core.errors import InputWarning
    from antjam.orchestration.terminal import Messages

    def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if category is InputWarning:
            Messages().warn(str(message))
        else:
            usual(message, category, *place)

    with warnings.catch_warnings():
        usual, warnings.showwarning = warnings.showwarning, show  # type: ignore[assignment]
        yield


@contextmanager
def _sigterm_interrupts() -> Iterator[None]:
    """Treat a scheduler's SIGTERM like Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
