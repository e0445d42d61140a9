"""How kernels are compiled and cached.

No kernel uses fast-math, threads or a global generator, so its bits do not depend on the CPU.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable, typeof_impl

from antjam.core.compiling.fingerprint import is_ours
from antjam.core.compiling.kernel_cache import keep_compiled
from antjam.core.compiling.linking_internals import Called, Merged
from antjam.core.compiling.numba_internals import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts in kernels. Their results count as plain numbers in annotations.
int64 = cast(Callable[[Any], int], np.int64)
float32 = cast(Callable[[Any], float], np.float32)

# Nothing calls a kernel from C, and that wrapper takes long to compile.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED = {"forceinline": True, "pipeline_class": Merged, **_OPTIONS}


def kernel(function: Function) -> Function:
    """Compile a function with numba, and keep the result until anything that it uses changes."""
    return _cached(function, allocates=True)


def part(function: Function) -> Function:
    """Like `kernel`, without reference counts: the function may not create or return an array."""
    return _cached(function, allocates=False)


def inlined(function: Function) -> Function:
    """Mark a few lines that are compiled into each kernel that calls them."""
    return cast(Function, register_jitable(**_INLINED)(function))


def by_type(cases: dict[type, Any]) -> Callable[..., Any]:
    """Let the class of its first argument, a `NamedTuple`, choose what a kernel compiles."""

    def chosen(first: Any, *others: Any) -> Any:
        return cases[type(first)](first, *others)

    @overload(chosen, jit_options=_INLINED, strict=False)
    def _(first: Any, *others: Any) -> Any:
        case = cases[first.instance_class]
        return lambda first, *others: case(first, *others)

    return chosen


def for_users(function: Function) -> Function:
    """Let plain Python call a part, also with a tour that is a list or any array of cities."""
    return cast(Function, _UsersPart(function))


class _UsersPart:
    """To a kernel, it is the `compiled` function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._given = function
        self.py_func = plain = getattr(function, "py_func", function)
        is_inlined = plain is function
        self.compiled = (
            _cached(plain, allocates=False, forceinline=True) if is_inlined else function
        )
        self._signature = inspect.signature(plain)
        self._tour = next(iter(self._signature.parameters.keys() & {"tour", "target"}), None)
        functools.update_wrapper(self, plain)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if self._tour is None:
            return self.compiled(*arguments, **named)
        values = self._signature.bind(*arguments, **named).arguments
        given = values[self._tour]
        tour = values[self._tour] = np.require(given, np.uint32, ["C", "W"])
        result = self.compiled(**values)
        if tour is not given and not np.array_equal(tour, given):  # the part varies it in place
            given[:] = tour.tolist()
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return _UsersPart, (self._given,)


typeof_impl.register(_UsersPart, lambda part, context: typeof_impl(part.compiled, context))


def _cached(function: Function, *, allocates: bool, forceinline: bool = False) -> Function:
    options: dict[str, Any] = {"nogil": True, "forceinline": forceinline, **_OPTIONS}
    if is_ours(function) and not forceinline:
        options["pipeline_class"] = Called
    dispatcher = njit(function, counts_references=allocates, **options)
    if not numba.config.DISABLE_JIT:
        keep_compiled(dispatcher)
    return cast(Function, dispatcher)
