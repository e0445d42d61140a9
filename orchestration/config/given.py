"""Overrides as Python gives them: a list of texts, or a dict that may hold classes."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from antjam.core.compiling.fingerprint import is_ours
from antjam.core.component import Component
from antjam.core.errors import InputError
from antjam.core.measures import Measure
from antjam.orchestration.config.overrides import Override, parse
from antjam.orchestration.plugins.captured import lend

Given = Sequence[str] | Mapping[str, Any]


def overrides_of(given: Given) -> list[Override]:
    """A class becomes its name, or the path of a plug-in. That needs `captured.lending`."""
    if isinstance(given, Mapping):
        return [Override(str(key), _plain(str(key), value)) for key, value in given.items()]
    if not isinstance(given, list | tuple) or not all(isinstance(one, str) for one in given):
        raise InputError(
            'overrides must be a list of texts, such as ["instances=eil76", "seeds=5"], or a '
            f'dict, such as {{"seeds": 5}}, not this {type(given).__name__}'
        )
    return list(map(parse, given))


def _plain(key: str, value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): _plain(f"{key}.{name}", item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(key, item) for item in value]
    if isinstance(value, type) and issubclass(value, Component | Measure):
        return value.name if is_ours(value) else lend(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str | int | float | None):
        return value
    hint = "give numbers, texts, paths, lists, dicts or classes"
    if isinstance(value, Component | Measure):
        hint = f"give its class, {type(value).__name__}, without brackets"
        hint += f', and its parameters as "params.{value.name}"' * isinstance(value, Component)
    raise InputError(f"{key} holds an object of the type {type(value).__name__}; {hint}")
