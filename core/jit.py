"""How kernels are compiled and cached.

No kernel uses fast-math, threads or a global generator, so its bits do not depend on the CPU.
"""

import functools
import hashlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import gettempdir
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts in kernels. Their results count as plain numbers in annotations.
int64 = cast(Callable[[Any], int], np.int64)
float32 = cast(Callable[[Any], float], np.float32)


def kernel(function: Function) -> Function:
    """Compile a function with numba, and keep the result until it or one of our kernels changes."""
    return _cached(function, _nrt=True)


def part(function: Function) -> Function:
    """Like `kernel`, without reference counts: the function may not create or return an array."""
    return _cached(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Mark a few lines that are compiled into each kernel that calls them."""
    return cast(Function, register_jitable(forceinline=True, error_model="numpy")(function))


@functools.cache
def cache_root() -> Path:
    """Return the first writable place for compiled code.

    That is ANTJAM_CACHE_DIR, the virtual environment, the user's cache, or the temporary folder.
    """
    venv = Path(sys.prefix, "antjam-cache") if sys.prefix != sys.base_prefix else None
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for place in (os.environ.get("ANTJAM_CACHE_DIR"), venv, Path(home, "antjam")):
        if place and _writable(Path(place)):
            return Path(place).absolute()
    # Cached code is executed, so in a shared folder only our own will do.
    user = os.getuid() if hasattr(os, "getuid") else 0
    fallback = Path(gettempdir(), f"antjam-cache-{user}")
    if _writable(fallback) and fallback.lstat().st_uid == user:
        return fallback
    raise OSError("no folder for compiled code; set ANTJAM_CACHE_DIR to a writable one")


@functools.cache
def cache_folder() -> Path:
    """Name a folder after all kernel sources, as numba misses a change in another file's callee."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"jit import" in source or b"from numba" in source:
            digest.update(source)
    return cache_root() / digest.hexdigest()[:16]


class Stopwatch(event.Listener):
    """Measures this thread's CPU time, less what numba spends compiling or loading code."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._thread = threading.get_ident()
        self._depth = 0

    def __enter__(self) -> "Stopwatch":
        event.register("numba:compiler_lock", self)
        self.seconds -= time.thread_time()
        return self

    def __exit__(self, *_: object) -> None:
        self.seconds += time.thread_time()
        event.unregister("numba:compiler_lock", self)

    def on_start(self, _: object) -> None:
        if threading.get_ident() == self._thread:
            self._depth += 1
            if self._depth == 1:
                self.seconds += time.thread_time()

    def on_end(self, _: object) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            if self._depth == 0:
                self.seconds -= time.thread_time()


def _writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.is_dir() and os.access(folder, os.W_OK)


def _cached(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", forceinline=False, **options)(function)
    if numba.config.DISABLE_JIT:
        return function
    compile_signature = dispatcher.compile

    # The cache is set up at the first call, so that importing antjam writes nothing.
    def compile_once_per_machine(signature: object) -> object:
        with global_compiler_lock:
            if dispatcher.stats.cache_path is None:
                _enable_cache(dispatcher)
            folder = dispatcher.stats.cache_path
            variant = hashlib.sha256(f"{signature}{numba.config.CPU_NAME}".encode()).hexdigest()
            mark = Path(folder or "", f"{function.__name__}-{variant[:16]}.done")
            if folder is None or mark.exists():
                return compile_signature(signature)
            with _machine_lock():  # numba's index is not safe against two writers either
                compiled = compile_signature(signature)
                mark.touch()
                return compiled

    dispatcher.compile = compile_once_per_machine
    return cast(Function, dispatcher)


def _enable_cache(dispatcher: Any) -> None:
    users_folder = numba.config.CACHE_DIR
    try:
        # Without a source file or a writable folder, the kernel is compiled in each process.
        with suppress(RuntimeError, OSError):
            numba.config.CACHE_DIR = str(cache_folder())
            dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = users_folder


_holding_lock = threading.Event()


@contextmanager
def _machine_lock() -> Iterator[None]:
    """Let one process compile while the others wait for its result."""
    if sys.platform == "win32" or _holding_lock.is_set():
        yield
        return
    import fcntl

    with (cache_folder() / "lock").open("w") as file:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(file, fcntl.LOCK_EX)
        _holding_lock.set()
        try:
            yield
        finally:
            _holding_lock.clear()
