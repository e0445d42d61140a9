"""The algorithms and environments that a config names, one variant per combination of values."""

import itertools
import math
import os
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, Generic, TypeVar

from antjam.core.algorithms import ALGORITHMS, Algorithm
from antjam.core.component import Component, unknown_parameter
from antjam.core.environments import ENVIRONMENTS, Environment
from antjam.core.errors import InputError, unknown
from antjam.core.parameters import show
from antjam.orchestration.grid.keys import content_of
from antjam.orchestration.grid.namesakes import origins
from antjam.orchestration.plugins import Plugin, is_plugin

Kind = TypeVar("Kind", bound=Component)
Read = Callable[[str], Plugin]
Params = Mapping[str, Mapping[str, Any]]
Chain = tuple[str, ...]  # the config keys that give one setting of a run; the last one wins

BUILT_IN: dict[type, Mapping[str, Any]] = {Algorithm: ALGORITHMS, Environment: ENVIRONMENTS}
# Version 1.0's names. A plug-in may have that of a later built-in, as it may be older.
_RESERVED = {
    *("saco", "paco", "miaco", "riaco", "eiaco", "hiaco", "memetic"),
    *("cyclic_traffic", "random_traffic", "weight_changes", "node_changes", "replay"),
}
# Names from the literature. They get a hint and are no aliases, so that a thing has one name.
_KNOWN_AS = {
    **dict.fromkeys(("mmas", "maxmin", "maxminantsystem", "aco"), "saco"),
    **dict.fromkeys(("lk", "lkh", "linkernighan", "eax"), "memetic"),
    **{"as": "ant_system", "antcolonysystem": "acs", "traffic": "cyclic_traffic"},
}


@dataclass(frozen=True)
class Family(Generic[Kind]):
    """A class, and the values that each of its given parameters takes."""

    cls: type[Kind]
    plugins: tuple[Plugin, ...]
    names: tuple[str, ...]  # under which `params.` reaches it
    values: dict[str, list[Any]]
    origin: str = ""  # its file, if another in the grid has a class of the same name
    title: str = ""  # its name in `variants`
    chains: dict[str, Chain] = field(default_factory=dict)  # of each given parameter

    @classmethod
    def find_all(
        cls, entries: Sequence[str], base: type[Kind], params: Params, read: Read, named: Params
    ) -> "list[Family[Kind]]":
        """Find each entry of an axis, or the variant that it names, and tell namesakes apart."""
        registry = BUILT_IN[base]
        for name in named.keys() & registry.keys():
            raise InputError(f"variants.{name} has the name of one of antjam's; choose another")
        sources = {entry: named.get(entry, {}).get("algorithm", entry) for entry in entries}
        if missing := [s for s in sources.values() if s not in registry and not is_plugin(s)]:
            raise _unknown_entry(
                base.__name__.lower(), missing[0], [*registry, *named.keys() - missing]
            )
        found = {s: cls.find(s, base, params, read) for s in sources.values()}
        ends = origins((source, family.cls.name) for source, family in found.items())
        families = []
        for entry, source in sources.items():
            family = replace(found[source], origin=ends.get(source, ""))
            if entry in named:
                own = {f"variants.{entry}": named[entry], f"params.{entry}": params.get(entry, {})}
                groups = {at: {k: v for k, v in own[at].items() if k != "algorithm"} for at in own}
                family = replace(family.given(groups), names=(entry, *family.names), title=entry)
            families.append(family)
        return families

    @classmethod
    def find(cls, entry: str, base: type[Kind], params: Params, read: Read) -> "Family[Kind]":
        """Look up a name or load a file, and take its share of `params`."""
        if is_plugin(entry):
            plugin, taken = read(entry), _RESERVED & BUILT_IN[base].keys()
            found = plugin.component(base)
            if found.name in taken:
                raise InputError(
                    f'{entry}: the name "{found.name}" is taken by one of antjam\'s; give the '
                    f'class another, as with name = "my_{found.name}"'
                )
            names = tuple(n for n in (found.name, PurePath(entry).stem) if n not in taken)
            family = cls(found, (plugin,), names, {})
        else:
            family = cls(BUILT_IN[base][entry], (), (entry,), {})
        return family.given({f"params.{n}": params.get(n, {}) for n in family.names})

    def given(self, groups: Params) -> "Family[Kind]":
        """Lay groups of the config, by their keys, over the values so far."""
        latest, chains = {}, dict(self.chains)
        for group, own in groups.items():
            for name, value in own.items():
                latest[name], chains[name] = value, (*chains.get(name, ()), f"{group}.{name}")
        values = {name: _values(self.cls, name, value) for name, value in latest.items()}
        return replace(self, values=self.values | values, chains=chains)

    def title_of(self, variant: Kind) -> str:
        """Add to a named variant's name what tells it from the others of its family."""
        swept = [f"{k}={show(getattr(variant, k))}" for k, v in self.values.items() if len(v) > 1]
        return f"{self.title}({', '.join(swept)})" if swept else self.title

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


def _unknown_entry(kind: str, entry: str, names: Sequence[str]) -> InputError:
    if os.path.isfile(f"{entry}.py"):  # noqa: PTH113 (it never raises)
        return InputError(f'unknown {kind} "{entry}"; did you mean the file "{entry}.py"?')
    if (ours := _KNOWN_AS.get("".join(filter(str.isalnum, entry.lower())))) in names:
        return InputError(
            f'unknown {kind} "{entry}"; here it is "{ours}". See `antjam list {kind}s`.'
        )
    return unknown(kind, entry, names)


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
        raise unknown_parameter(cls, name)
    if not isinstance(value, list):
        return [value]
    if declared.is_list:
        return value if any(isinstance(item, list) for item in value) else [value]
    if not value:
        raise InputError(f"params.{cls.name}.{name} is an empty list; give at least one value")
    return value
