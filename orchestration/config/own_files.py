"""A user's experiment files, put in the form that Hydra needs."""

import io
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from antjam.core.errors import InputError, unknown
from antjam.core.instances.readers.formats.characters import decoded

COPY_MARK = "_own_"


class Copies:
    """Hydra would ignore a file with the name of one of ours, and would nest the keys of one
    that lacks the package header. So it is given renamed copies with that header.
    """

    def __init__(self, folder: Path, choices: Mapping[str, list[str]]) -> None:
        self.owners: set[str] = set()  # the names under `params` in any of the files
        self._folder, self._choices = folder, choices
        folder.mkdir()

    def add(self, path: Path, extended_by: tuple[Path, ...] = ()) -> str:
        """Copy a file and the neighbours that its `defaults` name; return the copy's name."""
        if path in extended_by:
            raise InputError(f"{path} extends itself through the defaults of {extended_by[-1]}")
        values = _read(path)
        defaults = values.get("defaults", [])
        if not isinstance(defaults, list):
            raise InputError(f"{path}: defaults must be a list, as in `defaults: [quick, _self_]`")
        for at, entry in enumerate(defaults):
            if isinstance(entry, str) and entry != "_self_":
                neighbour = path.parent / f"{entry.removesuffix('.yaml')}.yaml"
                if neighbour != path and neighbour.is_file():
                    defaults[at] = self.add(neighbour, (*extended_by, path))
                elif "/" not in entry:
                    self._check(path, "experiment", entry.removesuffix(".yaml"))
        for group in ("executor", "params"):  # `executor: inline`, as on the command line
            if isinstance(choice := values.get(group), str):
                self._check(path, group, choice)
                defaults.append({f"override /{group}": values.pop(group)})
        _nest_dotted_keys(path, values)
        if isinstance(values.get("params"), dict):
            self.owners.update(values["params"])
        name = f"{COPY_MARK}{len(list(self._folder.iterdir()))}"
        text = yaml.safe_dump(values | {"defaults": defaults}, sort_keys=False)
        (self._folder / f"{name}.yaml").write_text(f"# @package _global_\n{text}", "utf-8")
        return name

    def _check(self, path: Path, group: str, choice: str) -> None:
        if choice not in self._choices[group]:
            raise InputError(f"{path}: {unknown(group, choice, self._choices[group])}")


def copy_as_utf8(folder: Path, groups: Iterable[str], target: Path) -> None:
    """Copy the groups' files of a `--config-dir`, since Hydra reads no other encoding."""
    for path in (path for group in groups for path in folder.glob(f"{group}/**/*.yaml")):
        copy = target / path.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):  # Hydra will name it, if it is needed
            copy.write_text(decoded(path.read_bytes()), "utf-8")


def _read(path: Path) -> dict[Any, Any]:
    try:
        loaded = OmegaConf.load(io.StringIO(decoded(path.read_bytes())))
    except OSError as error:
        reason = error.strerror or "it must hold keys and values, such as `seeds: 5`"
        raise InputError(f'cannot read the experiment "{path}": {reason}') from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else "?"
        raise InputError(f"{path}, line {line}: this is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, OmegaConfBaseException) as error:
        raise InputError(f"{path} is not valid YAML: {first_line(error)}") from None
    if not isinstance(loaded, DictConfig):
        raise InputError(f"{path} must hold keys and values, such as `seeds: 5`, not a list")
    if not loaded:
        raise InputError(
            f"{path} sets nothing; is it saved? To run the paper's whole grid, write "
            "`defaults: [paper]` in it"
        )
    return cast(dict[Any, Any], OmegaConf.to_container(loaded))


def _nest_dotted_keys(path: Path, values: dict[Any, Any]) -> None:
    for key in [key for key in values if isinstance(key, str) and "." in key]:
        *groups, name = key.split(".")
        place = values
        for group in groups:
            if not isinstance(place := place.setdefault(group, {}), dict):
                raise InputError(f'{path}: "{key}" needs {group} to be a group of keys')
        place[name] = values.pop(key)


def first_line(error: BaseException) -> str:
    """Hydra and OmegaConf follow a message with lines about their own insides."""
    return (str(error).strip() or str(error.__cause__)).partition("\n")[0]
