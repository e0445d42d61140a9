"""A digest of all that numba would compile into a user's kernel.

numba takes callees and global values as constants, but its cache looks at the kernel's file alone.
"""

import dis
import enum
import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# The cache's folder is named after their versions.
_FIXED = {"antjam", "numba", "numpy", *sys.stdlib_module_names}
_PLAIN = (type(None), int, float, complex, str, bytes, slice, np.dtype, enum.Enum)


class _OpaqueError(Exception):
    """Nothing tells whether this value is the one that an earlier process compiled."""


def is_ours(code: Callable[..., Any]) -> bool:
    """Whether a function or class is antjam's own, and not a user's."""
    return (code.__module__ or "").startswith("antjam.")


def fingerprint(function: Callable[..., Any]) -> str | None:
    """Return the digest, or None if the function uses something that has none."""
    digest = hashlib.sha256()
    try:
        for fact in _facts(function, (), set()):
            digest.update(hashlib.sha256(fact).digest())
    except _OpaqueError:
        return None
    return digest.hexdigest()[:16]


def _facts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[bytes]:
    """Describe a value. Of a module, only the attributes in `names` matter."""
    if isinstance(value, ModuleType):
        yield value.__name__.encode()
        if not _is_fixed(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            yield from _facts(tuple(vars(value).get(name) for name in names), names, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield repr((value.dtype, value.shape, value.flags.f_contiguous)).encode()
        yield value.tobytes()
    elif isinstance(value, _PLAIN):
        yield repr(value).encode()
    elif isinstance(value, tuple | frozenset):
        yield repr((len(value), getattr(value, "_fields", None))).encode()
        for item in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _facts(item, names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code
        yield from _facts((value.co_names, value.co_consts), names, seen)
    elif hasattr(value, "py_func"):  # another kernel
        yield repr([getattr(value, name, None) for name in ("targetoptions", "locals")]).encode()
        yield from _facts(value.py_func, names, seen)
    elif isinstance(value, type) and issubclass(value, enum.Enum):
        yield repr(list(value)).encode()
    elif isinstance(value, type) and hasattr(value, "_fields"):
        yield repr(inspect.signature(value)).encode()
    elif isinstance(value, type | FunctionType | BuiltinFunctionType | np.ufunc) and _is_fixed(
        getattr(value, "__module__", None) or "numpy"
    ):
        yield f"{getattr(value, '__module__', '')}.{value.__name__}".encode()
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__name__}".encode()
        if value not in seen:
            seen.add(value)
            yield from _function_facts(value, seen)
    elif type(value).__module__.startswith("numba.core.types"):
        yield repr(value).encode()
    else:
        raise _OpaqueError


def _function_facts(function: FunctionType, seen: set[object]) -> Iterator[bytes]:
    code = function.__code__
    with suppress(OSError):  # it may hold an @overload, which the function does not refer to
        yield Path(code.co_filename).read_bytes()
    steps = list(instructions(code))
    attributes = tuple(s.argval for s in steps if s.opname in ("LOAD_ATTR", "LOAD_METHOD"))
    used = [function.__globals__.get(s.argval) for s in steps if s.opname == "LOAD_GLOBAL"]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    yield from _facts((code, function.__defaults__, *used), attributes, seen)


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from instructions(constant)


def _is_fixed(module: str) -> bool:
    return module.partition(".")[0] in _FIXED
