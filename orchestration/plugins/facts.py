"""All that a class without a file is made of: packed by value, and digested."""

import dataclasses
import functools
import hashlib
import sys
from abc import ABCMeta
from collections.abc import Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from types import CodeType, FunctionType, MemberDescriptorType, ModuleType
from typing import Any

import cloudpickle
import numba
from numba.extending import is_jitted

from antjam.core import colony
from antjam.core.compiling.fingerprint import instructions
from antjam.orchestration.plugins.sources import is_library

_CACHED: Any = type(functools.cache(print))
_LOADS = ("LOAD_GLOBAL", "LOAD_NAME")
_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))
# What Python makes for itself, or what depends on where the class stands.
_OF_PYTHON = {"__dict__", "__weakref__", "__slotnames__", "_abc_impl", "__slots__"}
_AT_BIRTH = ("__slots__", "__module__")
_HEAP_TYPE = 1 << 9
_OF_ITS_PLACE = {"__module__", "__doc__", "__firstlineno__", "__annotations__", "__repr__"}


class Packer(cloudpickle.Pickler):
    def pack(self, cls: type) -> str:
        """Write the class to the file, and return a digest that is the same in every process."""
        self._seen: dict[int, tuple[int, Any]] = {}
        self._modules: set[str] = set()
        digest = self._digest(cls)
        with ExitStack() as stack:
            for name in self._modules & sys.modules.keys():
                if name not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(sys.modules[name])
                    stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
            self.dump(cls)
        return digest

    def reducer_override(self, value: Any) -> Any:
        """cloudpickle would rebuild a class in place of the user's, and keep what is cached."""
        if value is dataclasses.MISSING:
            return getattr, (dataclasses, "MISSING")
        if callable(value) and vars(colony).get(name := getattr(value, "__name__", "")) is value:
            return getattr, (colony, name)
        if isinstance(value, _CACHED) and _is_users(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if isinstance(value, functools.cached_property):
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        if is_jitted(value):
            return _jitted, (value.py_func, value.targetoptions, value.locals)
        if type(value) in (type, ABCMeta) and self._is_own(value):
            slots = {name: own for name, own in vars(value).items() if name in _AT_BIRTH}
            members = {
                name: own
                for name, own in vars(value).items()
                if name not in _OF_PYTHON and not isinstance(own, MemberDescriptorType)
            }
            return type(value), (value.__name__, value.__bases__, slots), members, None, None, _fill
        return super().reducer_override(value)

    def _digest(self, value: Any) -> str:
        if type(value) in _PLAIN:
            return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]
        if not isinstance(value, tuple | frozenset | CodeType):  # which Python may share or not
            if id(value) in self._seen:
                return f"again {self._seen[id(value)][0]}"
            self._seen[id(value)] = len(self._seen), value
        parts = [self._digest(part) for part in self._parts(value)]
        return self._digest(" ".join([type(value).__name__, *parts]))

    def _parts(self, value: Any) -> Iterator[Any]:
        if type(value) in (set, frozenset):
            yield from sorted(value, key=repr)
        elif type(value) in (list, tuple, dict):
            yield from value.items() if isinstance(value, dict) else value
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
            yield value.co_exceptiontable
        elif isinstance(value, ModuleType):
            yield value.__name__
            if self._notes(value.__name__):
                yield {name: own for name, own in vars(value).items() if name[:2] != "__"}
        elif isinstance(value, type | FunctionType) and not self._is_own(value):
            yield f"{value.__module__}.{value.__qualname__}"
            yield getattr(value, "__closure__", None)
        elif isinstance(value, FunctionType):
            yield from _function_parts(value)
        elif isinstance(value, type):
            left_out = _OF_PYTHON | _OF_ITS_PLACE
            yield from (value.__name__, value.__bases__)
            yield {name: own for name, own in vars(value).items() if name not in left_out}
        else:
            if (reduced := self.reducer_override(value)) is NotImplemented:
                reduce = self.dispatch_table.get(type(value))
                reduced = reduce(value) if reduce else value.__reduce_ex__(4)
            if isinstance(reduced, str) and _is_users(getattr(value, "__module__", "builtins")):
                raise ValueError(f"{reduced} would go by its name alone, whatever it does")
            yield from (list(part) if isinstance(part, Iterator) else part for part in reduced)

    def _is_own(self, value: Any) -> bool:
        """A class that `exec` has made may name Python itself as its module."""
        is_made = isinstance(value, type) and value.__flags__ & _HEAP_TYPE
        is_stray = is_made and value.__module__ in ("builtins", "types", "abc")
        if is_stray and value is not getattr(sys.modules[value.__module__], value.__name__, None):
            return True
        return self._notes(value.__module__)

    def _notes(self, module: str) -> bool:
        if is_own := _is_users(module):
            self._modules.add(module)
        return is_own


def _function_parts(function: FunctionType) -> Iterator[Any]:
    steps, known = list(instructions(function.__code__)), function.__globals__
    for module in (step.argval for step in steps if step.opname == "IMPORT_NAME"):
        if _is_users(top := module.partition(".")[0], unloaded=not _is_installed(top)):
            raise ValueError(f"{function.__name__} imports {module}, which must stand at the top")
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    yield from (vars(function), function.__closure__)
    yield from (known.get(s.argval) for s in steps if s.opname in _LOADS)


def _is_users(module: str | None, *, unloaded: bool = True) -> bool:
    top = (module or "__main__").partition(".")[0]
    if top in ("antjam", "builtins", *sys.stdlib_module_names - {"__main__"}):
        return False
    if (loaded := sys.modules.get(module or "")) is None or top == "__main__":
        return unloaded
    places = [getattr(loaded, "__file__", None), *getattr(loaded, "__path__", ())]
    return not any(place and is_library(place) for place in places)


def _is_installed(module: str) -> bool:
    spec = None if module in sys.modules or not module else find_spec(module)
    return bool(spec and spec.origin and is_library(spec.origin))


def _jitted(function: FunctionType, options: dict[str, Any], types: dict[str, Any]) -> Any:
    return numba.jit(locals=types, **options)(function)


def _cached(function: FunctionType, settings: dict[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)


def _fill(cls: type, members: dict[str, Any]) -> None:
    for name, member in members.items():
        setattr(cls, name, member)
