"""Child processes that run one of our modules, and end when their parent does."""

import os
import subprocess
import sys
from collections.abc import Mapping
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any

ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1"}


def spawn(
    module: str, *arguments: str, env: Mapping[str, str], **options: Any
) -> tuple[subprocess.Popen[bytes], Connection]:
    """Start a module that imports what we would, with a channel for pickles.

    Unlike multiprocessing, this does not run the user's script again.
    """
    ours, theirs = Pipe()
    path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(theirs.fileno()), *arguments],
            stdin=subprocess.PIPE,
            pass_fds=[theirs.fileno()],
            env={**env, "PYTHONPATH": path},
            **options,
        )
    return process, ours


def channel_to_parent() -> Connection:
    descriptor = int(sys.argv[1])
    os.set_inheritable(descriptor, False)
    return Connection(descriptor)


def wait_for_dismissal() -> None:
    """Return once the parent writes to our input, or dies in any way."""
    os.read(0, 1)
