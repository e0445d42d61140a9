"""Hydra's composition of the YAML files: ours in conf/, and the user's."""

import functools
import re
import tempfile
from collections.abc import Mapping
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple, cast

import yaml
from hydra import compose
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from antjam.core.errors import InputError, unknown
from antjam.orchestration.config.hydra_internals import own_hydra, quoted
from antjam.orchestration.config.own_files import COPY_MARK, Copies, copy_as_utf8, first_line

GROUPS = ("experiment", "executor", "params")

_PACKAGED = Path(str(resources.files("antjam.conf"))).absolute()
private_hydra = functools.partial(own_hydra, _PACKAGED, ("config.yaml", *GROUPS))


class Composed(NamedTuple):
    values: dict[str, Any]  # with interpolations still to resolve
    path: Path | None = None  # of the user's own experiment file
    own_params: frozenset[str] = frozenset()  # for whom the user's files set parameters


def presets() -> dict[str, str]:
    """Return the packaged experiments, each with the comment that opens its file."""
    paths = sorted((_PACKAGED / "experiment").glob("*.yaml"))
    return {path.stem: path.read_text("utf-8").splitlines()[1].lstrip("# ") for path in paths}


def preset_axis(experiment: str, key: str) -> tuple[Any, ...]:
    """Return the values that an axis of an experiment has if the user gives none."""
    with private_hydra():
        preset = _packaged(experiment=experiment if experiment in presets() else "paper")
    return tuple(preset[key]) if isinstance(preset[key], list) else (preset[key],)


class Files:
    """The choices of each config group, with those in the user's `config_dir`."""

    def __init__(self, config_dir: str | None = None) -> None:
        self._folders = [] if config_dir is None else [Path(config_dir).expanduser().absolute()]
        self._composed: dict[frozenset[tuple[str, str]], Composed] = {}
        if self._folders and not self._folders[0].is_dir():
            raise InputError(f'--config-dir is "{config_dir}", which is not a folder')

    def choices(self, group: str) -> list[str]:
        folders = [folder / group for folder in (_PACKAGED, *self._folders)]
        return sorted({path.stem for folder in folders for path in folder.glob("*.yaml")})

    def compose(self, chosen: Mapping[str, str]) -> Composed:
        """Merge the files for a choice in each group. It needs `private_hydra`."""
        key = frozenset(chosen.items())
        if key not in self._composed:
            self._composed[key] = self._compose(dict(chosen))
        return self._composed[key]

    def _compose(self, chosen: dict[str, str]) -> Composed:
        name = chosen.setdefault("experiment", "paper")
        path = self._own_experiment(name)
        self._check({g: choice for g, choice in chosen.items() if g != "experiment" or not path})
        if not (path or self._folders):
            return Composed({**_packaged(**chosen), "experiment": name})
        with tempfile.TemporaryDirectory(prefix="antjam-") as folder:
            copies = Copies(Path(folder, "experiment"), {g: self.choices(g) for g in GROUPS})
            if path:
                chosen["experiment"] = copies.add(path)
            for own in self._folders:
                copy_as_utf8(own, GROUPS, Path(folder))
            values = _merge(chosen, [Path(folder), *self._folders], str(path or name))
        values["experiment"] = path.stem if path else name
        return Composed(values, path, frozenset(copies.owners))

    def _own_experiment(self, name: str) -> Path | None:
        if name.lower().endswith((".yaml", ".yml")):
            return Path(name).expanduser()
        for folder in self._folders:
            for path in (folder / "experiment" / f"{name}.yaml", folder / f"{name}.yaml"):
                if path.is_file():
                    return path
        return None

    def _check(self, chosen: Mapping[str, str]) -> None:
        for group, choice in chosen.items():
            if choice not in self.choices(group):
                raise unknown(group, choice, self.choices(group))
            paths = [folder / group / f"{choice}.yaml" for folder in (_PACKAGED, *self._folders)]
            if len(paths) > 1 and all(path.is_file() for path in paths) and len(set(paths)) > 1:
                raise InputError(f"{paths[1]} has the name of a file of antjam's; rename it")


@functools.cache
def _packaged(**chosen: str) -> dict[str, Any]:
    return _merge(chosen, [], chosen["experiment"])


def _merge(chosen: Mapping[str, str], folders: list[Path], place: str) -> dict[str, Any]:
    overrides = [f"{group}={quoted(choice)}" for group, choice in chosen.items()]
    if folders:
        paths = ",".join(quoted(f"file://{folder}") for folder in folders)
        overrides.append(f"hydra.searchpath=[{paths}]")
    try:
        return cast(dict[str, Any], OmegaConf.to_container(compose("config", overrides)))
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError, TypeError) as error:
        reason = re.sub(rf"In '(experiment/)?{COPY_MARK}\d+': ", "", first_line(error))
        raise InputError(f'cannot compose the experiment "{place}": {reason}') from None
