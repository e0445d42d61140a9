"""The algorithms and environments that a config names, one variant per combination of values."""

import itertools
import math
import os
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, Generic, TypeVar

from antjam.core.component import Component
from antjam.core.errors import InputError, unknown
from antjam.orchestration.grid.namesakes import origins
from antjam.orchestration.grid.replicate import content_of
from antjam.orchestration.plugins import Plugin, is_plugin

Kind = TypeVar("Kind", bound=Component)
Registry = Mapping[str, type[Kind]]
Params = Mapping[str, Mapping[str, Any]]

# Version 1.0's names. A plug-in may have that of a later built-in, as it may be older.
_RESERVED = {
    *("saco", "paco", "miaco", "riaco", "eiaco", "hiaco", "memetic"),
    *("cyclic_traffic", "random_traffic", "weight_changes", "node_changes", "replay"),
}


@dataclass(frozen=True)
class Family(Generic[Kind]):
    """A class, and the values that each of its given parameters takes."""

    cls: type[Kind]
    plugins: tuple[Plugin, ...]
    names: tuple[str, ...]  # under which `params.` reaches it
    values: dict[str, list[Any]]
    origin: str = ""  # its file, if another in the grid has a class of the same name

    @classmethod
    def find_all(
        cls,
        entries: Sequence[str],
        base: type[Kind],
        registry: Registry[Kind],
        params: Params,
        read: Callable[[str], Plugin],
    ) -> "list[Family[Kind]]":
        """Find each entry of an axis, and tell namesakes apart."""
        found = {entry: cls.find(entry, base, registry, params, read) for entry in entries}
        ends = origins((entry, family.cls.name) for entry, family in found.items())
        return [replace(family, origin=ends.get(entry, "")) for entry, family in found.items()]

    @classmethod
    def find(
        cls,
        entry: str,
        base: type[Kind],
        registry: Registry[Kind],
        params: Params,
        read: Callable[[str], Plugin],
    ) -> "Family[Kind]":
        """Look up a name or load a file, and take its share of `params`."""
        plugins: tuple[Plugin, ...] = ()
        names: tuple[str, ...] = (entry,)
        if is_plugin(entry):
            plugins = (read(entry),)
            found = plugins[0].component(base)
            if found.name in _RESERVED & registry.keys():
                raise InputError(
                    f'{entry}: the name "{found.name}" is taken by one of antjam\'s; give the '
                    f'class another, as with name = "my_{found.name}"'
                )
            names = tuple(
                n
                for n in (found.name, PurePath(entry).stem)
                if n not in _RESERVED & registry.keys()
            )
        elif entry in registry:
            found = registry[entry]
        else:
            raise _unknown_entry(base.__name__.lower(), entry, registry)
        given = {key: value for name in names for key, value in params.get(name, {}).items()}
        values = {key: _values(found, key, value) for key, value in given.items()}
        return cls(found, plugins, names, values)

    @property
    def count(self) -> int:
        return math.prod(map(len, self.values.values()))

    def variants(self, *arguments: Any, **fixed: Any) -> Iterator[Kind]:
        for combination in itertools.product(*self.values.values()):
            chosen = dict(zip(self.values, combination, strict=True))
            try:
                variant = self.cls(*arguments, **fixed | chosen)
                if self.plugins:
                    self.plugins[0].load()
                    _try_out(variant)
            except Exception as error:
                if isinstance(error, InputError) or not self.plugins:
                    raise
                raise InputError(self.plugins[0].explain(error)) from error
            yield variant


def _unknown_entry(kind: str, entry: str, registry: Registry[Kind]) -> InputError:
    if os.path.isfile(f"{entry}.py"):  # noqa: PTH113 (it never raises)
        return InputError(f'unknown {kind} "{entry}"; did you mean the file "{entry}.py"?')
    return unknown(kind, entry, registry)


def _try_out(variant: Component) -> None:
    """Do to a user's object what the grid will, so that a fault shows before anything runs."""
    pickle.dumps(variant, protocol=5, buffer_callback=lambda _: None)  # arrays are not copied
    if not isinstance(content_of(variant), str):
        raise TypeError("content() must return text")


def _values(cls: type[Component], name: str, value: Any) -> list[Any]:
    declared = cls.declared().get(name)
    if declared is None:
        if axis := {"f": "f", "m": "m", "seed": "seeds or environment_seed"}.get(name):
            raise InputError(f"params.{cls.name}.{name} is no parameter; set {axis} instead")
        raise unknown(f"{cls.name} parameter", name, cls.declared())
    if not isinstance(value, list):
        return [value]
    if declared.is_list:
        return value if any(isinstance(item, list) for item in value) else [value]
    if not value:
        raise InputError(f"params.{cls.name}.{name} is an empty list; give at least one value")
    return value
