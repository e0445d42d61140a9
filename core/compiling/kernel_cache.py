"""Where compiled kernels are kept, so that each is compiled once on a machine and never stale."""

import functools
import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import gettempdir
from typing import Any
from weakref import WeakKeyDictionary

import numba
import numpy as np
from llvmlite import binding

from antjam.core.compiling.cache_folders import claim, lock
from antjam.core.compiling.fingerprint import fingerprint, is_ours
from antjam.core.compiling.numba_internals import cache_in, wrap_compile

# So many of the latest stay in the cache: builds of antjam, and in each, users' kernels.
KEPT_BUILDS, KEPT_KERNELS = 8, 256

_held: set[Path] = set()
# Users' kernels that this process has compiled, with what they were made of then.
_frozen: WeakKeyDictionary[Any, str | None] = WeakKeyDictionary()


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
    """Name a folder after all kernel sources, and after what compiles them for which CPU.

    numba misses a change in another file's callee, and keeps all CPUs in one index, which two
    machines must not write at once.
    """
    settings = numba.config
    target = (
        settings.CPU_NAME or binding.get_host_cpu_name(),
        settings.CPU_FEATURES,
        binding.get_host_cpu_features().flatten(),
        settings.ENABLE_AVX,
        settings.BOUNDSCHECK,
    )
    compiler = sys.version_info[:2], numba.__version__, np.__version__
    digest = hashlib.sha256(repr((binding.get_process_triple(), target, compiler)).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if b"jit import" in source or b"from numba" in source or b"numba_internals" in source:
            digest.update(source)
    return claim(cache_root() / digest.hexdigest()[:16], keep=KEPT_BUILDS)


def is_cold() -> bool:
    return not any(cache_folder().rglob("*.nbc"))


def keep_compiled(dispatcher: Any) -> None:
    """Give a numba function our cache. It is set up at the first call, so imports write nothing."""
    function = dispatcher.py_func

    @contextmanager
    def once_per_machine(signature: object) -> Iterator[None]:
        home = cache_folder() if is_ours(function) else _users_folder(dispatcher)
        folder = cache_in(dispatcher, home, is_ours=is_ours(function))
        variant = f"{function.__module__} {function.__qualname__} {signature}"
        mark = Path(folder or "", f"{hashlib.sha256(variant.encode()).hexdigest()[:16]}.done")
        if folder is None or mark.exists():
            yield
            return
        # numba's index of a function is not safe against two writers either.
        name = hashlib.sha256(f"{function.__module__} {function.__qualname__}".encode()).hexdigest()
        with _machine_lock(Path(folder, f"{name[:16]}.lock")):
            yield
            with suppress(OSError):  # a full disk
                mark.touch()

    wrap_compile(dispatcher, once_per_machine)


def _users_folder(dispatcher: Any) -> Path | None:
    """Name a user's kernel after its fingerprint, which so names its files and its symbols."""
    function = dispatcher.py_func
    now = fingerprint(function)
    _frozen.setdefault(function, now)
    # If a value was changed since, as in a notebook, a callee still has the old one.
    if now is None or any(fingerprint(other) != then for other, then in _frozen.items()):
        return None
    function.__qualname__ = f"{dispatcher.__qualname__}_{now}"
    return claim(cache_folder() / "users" / now, keep=KEPT_KERNELS)


@contextmanager
def _machine_lock(path: Path) -> Iterator[None]:
    """Let one process compile a function while the others wait for its result.

    Locks are taken from caller to callee, so two processes never wait for each other.
    """
    if path in _held:
        yield
        return
    with ExitStack() as stack:
        with suppress(OSError):
            lock(stack.enter_context(path.open("wb")))
        _held.add(path)
        try:
            yield
        finally:
            _held.remove(path)


def _writable(folder: Path) -> bool:
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder.is_dir() and os.access(folder, os.W_OK)
