"""From a stored row to the set-up that gave it, with the files of an archive alone."""

import functools
import json
from collections.abc import Mapping
from typing import Any

from antjam.core import Instance, load_instance
from antjam.core.algorithms import Algorithm
from antjam.core.environments import Environment, Replay
from antjam.core.errors import InputError, unknown
from antjam.core.instances import BUNDLED
from antjam.orchestration.analysis.history import Version
from antjam.orchestration.archive.inputs import Inputs
from antjam.orchestration.grid import Setup
from antjam.orchestration.grid.labels import KINDS
from antjam.orchestration.grid.replicate import PER_RUN
from antjam.orchestration.grid.variants import BUILT_IN
from antjam.orchestration.plugins import Plugin

Row = Mapping[str, Any]


class Rebuilder:
    """Raises `InputError` with the reason if a set-up cannot be had. Only `trust` runs code."""

    def __init__(self, inputs: Inputs, *, trust: bool) -> None:
        self._inputs, self._trust = inputs, trust
        self._instance, self._plugin = functools.cache(self._load), functools.cache(self._read)

    def setup_of(self, row: Row) -> Setup:
        draw, plugins = row["environment_seed"], list[Plugin]()
        axes = {"m": row["m"], "seed": draw and (0 if draw == PER_RUN else int(draw))}
        axes = {name: value for name, value in axes.items() if value is not None}
        axes["instance"] = self._instance(row["instance_digest"])
        environment = self._built(row, Environment, plugins, axes)
        algorithm = self._built(row, Algorithm, plugins, {})
        setup = Setup(
            plugins=tuple(plugins),
            environment=environment,
            algorithm=algorithm,
            per_run=draw == PER_RUN,
            diversity=row["diversity"] is not None,
            **{name: row[name] for name in ("f", "f_unit", "iterations")},
        )
        versions = (f"{kind}_{part}" for kind in KINDS for part in ("revision", "content"))
        for name in ("instance_digest", *versions):
            if (setup.columns[name] or "") != (row[name] or ""):
                raise InputError(
                    f"its {name.replace('_', ' ')} was {row[name]}, and here it is "
                    f"{setup.columns[name]}"
                )
        return setup

    def _built(self, row: Row, base: type, plugins: list[Plugin], axes: dict[str, Any]) -> Any:
        kind = base.__name__.lower()
        version = Version(*(row[f"{kind}_{name}"] or "" for name in Version._fields))
        params, cls = json.loads(row[f"{kind}_params"]), BUILT_IN[base].get(version.name)
        if version.digest:
            plugins.append(self._plugin(version.digest))
            cls = plugins[-1].component(base)
            params = {name: self._moved(value) for name, value in params.items()}
        if cls is None:
            raise unknown(kind, version.name, BUILT_IN[base])
        if issubclass(cls, Replay) and (not version.digest or self._inputs.note(version.content)):
            if not (files := self._inputs.files(version.content)):
                raise InputError("the archive lacks its matrices")
            params["files"] = files
        if axes and axes["instance"] is None and not getattr(cls, "brings_instance", False):
            raise InputError("the archive lacks its instance")
        if unheard := params.keys() - cls.declared().keys():
            raise unknown(f"{cls.name} parameter", min(unheard), cls.declared())
        return cls(**axes, **params)

    def _moved(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self._moved, value))
        return next(iter(self._inputs.files(value)), value) if isinstance(value, str) else value

    def _load(self, digest: str) -> Instance | None:
        note = self._inputs.note(digest)
        sources = (
            [note["bundled"]] if note.get("bundled") in BUNDLED else self._inputs.files(digest)
        )
        options = {k: note[k] for k in note.keys() & (load_instance.__kwdefaults__ or ())}
        return load_instance(sources[0], **options) if sources else None

    def _read(self, digest: str) -> Plugin:
        if not (self._trust and (files := self._inputs.files(digest))):
            raise InputError("the archive lacks its plug-in")
        return Plugin.read(files[0])
