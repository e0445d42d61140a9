"""A declared parameter, and the check of a value against it."""

import dataclasses
import math
import numbers
import operator
import os
import types
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import numpy as np

from antjam.core.errors import InputError

Value = TypeVar("Value")

# Marks for the annotations of antjam's own parameters.
LATER, FIXED = "later", "fixed"
Later = Annotated[Value, LATER]  # newer than its class, so a plug-in may have the name
Fixed = Annotated[Value, FIXED]  # sizes or begins a run, so it cannot change in mid-run

_BOUNDS = {"at_least": operator.ge, "above": operator.gt, "at_most": operator.le}
_NOUNS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_REFUSED = object()


def parameter(
    default: Value,
    doc: str = "",
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    choices: tuple[str, ...] = (),
) -> Value:
    """Declare a parameter with its meaning, the bounds of a number and the choices of a word."""
    given = {"at_least": at_least, "above": above, "at_most": at_most}
    bounds = {name: bound for name, bound in given.items() if bound is not None}
    metadata = {"doc": doc, "bounds": bounds, "choices": choices}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Parameter:
    """What a component accepts under one name. In a list, the limits hold for each item."""

    default: Any
    kinds: tuple[type, ...]
    is_list: bool = False
    doc: str = ""
    bounds: dict[str, float] = dataclasses.field(default_factory=dict)
    choices: tuple[str, ...] = ()
    is_mapping: bool = False

    @classmethod
    def of(cls, field: dataclasses.Field[Any], annotation: Any) -> "Parameter":
        default = field.default
        if field.default_factory is not dataclasses.MISSING:
            default = field.default_factory()
        options = _options(annotation)
        if dict[str, str | int] in options:
            return cls(default, (str, int), **field.metadata, is_mapping=True)
        lists = [kind for kind in options if (typing.get_origin(kind) or kind) in (tuple, list)]
        if lists:
            items = _options(next(iter(typing.get_args(lists[0])), Any))
            options = items + tuple(kind for kind in options if kind is types.NoneType)
            default = tuple(default) if isinstance(default, list) else default
        if not all(kind in _NOUNS or kind is types.NoneType for kind in options):
            options = (*_NOUNS, types.NoneType)
        return cls(default, options, bool(lists), **field.metadata)

    def check(self, place: str, value: Any) -> Any:
        """Return `value` in its one plain form, so that equal values give equal keys."""
        if self.is_mapping:
            if not isinstance(value, Mapping | None):
                raise InputError(
                    f"{place} is {show(value)}; write it as {{key: value, key: value}}"
                )
            pairs = (value or {}).items()
            return {
                str(key): self._check_item(f"{place}.{key}", item) for key, item in pairs
            } or None
        if not self.is_list or value is None:
            return self._check_item(place, value)
        items = value if isinstance(value, list | tuple | np.ndarray) else [value]
        if not len(items) and self.default:
            raise InputError(f"{place} is an empty list; give at least one value")
        return tuple(self._check_item(place, item) for item in items)

    def takes(self, value: Any) -> bool:
        """Whether a single value passes the check."""
        return (plain := self._plain(value)) is not _REFUSED and self._within_limits(plain)

    def check_limits(self, place: str, value: Any) -> None:
        """Like `check`, but let any kind of number pass that is within the bounds."""
        if not (isinstance(value, numbers.Real) and self._within_limits(value)):
            self.check(place, value)

    def _check_item(self, place: str, value: Any) -> Any:
        if not self.takes(value):
            shown = f'"{value}"' if isinstance(value, str) else show(value)
            raise InputError(f"{place} is {shown}; it must be {self._expected()}")
        return self._plain(value)

    def _plain(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            return value if type(value) in self.kinds else _REFUSED
        if not -1e308 < typing.cast(float, value) < 1e308:  # so NaN too
            return _REFUSED
        if int in self.kinds and value == math.floor(value):
            return math.floor(value)
        return float(value) + 0.0 if float in self.kinds else _REFUSED

    def _within_limits(self, value: Any) -> bool:
        if isinstance(value, str):
            return not self.choices or value in self.choices
        return value is None or all(_BOUNDS[name](value, at) for name, at in self.bounds.items())

    def _expected(self) -> str:
        limits = " and ".join(
            f"{name.replace('_', ' ')} {show(bound)}" for name, bound in self.bounds.items()
        )
        words = []
        for kind in self.kinds:
            if kind is str and self.choices:
                words.append("one of " + ", ".join(self.choices))
            elif kind in (int, float) and limits:
                words.append(f"{_NOUNS[kind]}, {limits}")
            else:
                words.append(_NOUNS.get(kind, "null"))
        return ", or ".join(words)


def show(value: Any) -> str:
    """Write a value as one types it on the command line."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(show, value))}]"
    if isinstance(value, Mapping):
        return f"{{{','.join(f'{key}:{show(item)}' for key, item in value.items())}}}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _options(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (types.UnionType, typing.Union)
    return typing.get_args(annotation) if is_union else (annotation,)
