"""What we use of numba beyond its public API, but for linking. pyproject.toml caps its version."""

import gc
import platform
import threading
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, cgutils, event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

# For `simd`. Intrinsics are public, but these steps of theirs have no public name.
value_of = cgutils._StructProxy._getvalue
item_pointer, declared_function = cgutils.get_item_pointer, cgutils.get_or_insert_function

# numba names compiled code after a record type's serial number in the process. Cached code from two
# processes could then share a name but not a layout, and one would run in place of the other.
numba.types.Record.mangling_args = property(
    lambda kind: ("Record", (zlib.crc32(kind.name.encode()),))
)


def njit(function: Callable[..., Any], *, counts_references: bool, **options: Any) -> Any:
    """Counting references would take most of the time of a step that passes tuples of arrays."""
    return numba.njit(_nrt=counts_references, **options)(function)


def wrap_compile(dispatcher: Any, wrapper: Callable[[Any], AbstractContextManager[Any]]) -> None:
    """Compile, or load from the cache, each signature within `wrapper(signature)`.

    numba's public events come only once it has looked into its cache, which we must first choose.
    """
    compile_signature = dispatcher.compile

    def compile_within(signature: Any) -> Any:
        with global_compiler_lock, wrapper(signature), _without_collecting():
            return compile_signature(signature)

    dispatcher.compile = compile_within


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Compiling makes millions of objects that stay, and each collection would visit them all."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Cache(caching.FunctionCache):
    """A kernel that cannot be saved still runs."""

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            warnings.warn(
                f"{platform.node()} cannot keep compiled kernels ({error.strerror}), so each of "
                "its processes compiles them. Free some space, or set ANTJAM_CACHE_DIR there",
                RuntimeWarning,
                stacklevel=1,
            )


class _QuickCache(_Cache):
    """Before it loads, numba would import all that it can compile, with SciPy's BLAS.

    That takes longer than the loading, and our own kernels need only its runtime.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def cache_in(dispatcher: Any, folder: Path | None, *, is_ours: bool) -> str | None:
    """Cache one function under a folder, or nowhere, and return the place that numba chose.

    Its public setting holds for the whole process, and so for the user's own functions.
    """
    dispatcher._cache = caching.NullCache()
    users_folder = numba.config.CACHE_DIR
    try:
        if folder:
            numba.config.CACHE_DIR = str(folder)
            kind = _QuickCache if is_ours else _Cache
            dispatcher._cache = kind(dispatcher.py_func)
    except (RuntimeError, OSError):  # it has no source file, or the folder cannot be written
        return None
    finally:
        numba.config.CACHE_DIR = users_folder
    return dispatcher.stats.cache_path


@contextmanager
def around_compiling(pause: Callable[[], AbstractContextManager[Any]]) -> Iterator[None]:
    """In this block, be within `pause()` whenever a thread compiles, loads code, or waits to."""
    with event.install_listener("numba:compiler_lock", _Outermost(pause)):
        yield


@contextmanager
def when_compiling(call: Callable[[], object]) -> Iterator[None]:
    """In this block, call something whenever a kernel is compiled, and not only loaded."""
    with event.install_listener("numba:compile", _Outermost(lambda: nullcontext(call()))):
        yield


class _Outermost(event.Listener):
    def __init__(self, pause: Callable[[], AbstractContextManager[Any]]) -> None:
        self._pause = pause
        self._of_thread = threading.local()

    def on_start(self, _: object) -> None:
        stacks = vars(self._of_thread).setdefault("stacks", [])
        stacks.append(ExitStack())
        if len(stacks) == 1:
            stacks[0].enter_context(self._pause())

    def on_end(self, _: object) -> None:
        if stacks := vars(self._of_thread).get("stacks"):
            stacks.pop().close()
