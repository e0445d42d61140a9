"""Lay the overrides over the files, and check the result."""

import dataclasses
import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any, cast, get_type_hints

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from antjam.core.algorithms import ALGORITHMS
from antjam.core.environments import ENVIRONMENTS
from antjam.core.errors import InputError
from antjam.core.parameters import show
from antjam.orchestration.config.executor import KINDS
from antjam.orchestration.config.files import GROUPS, Composed, Files, private_hydra
from antjam.orchestration.config.overrides import Override, parse, parse_with_space, sweep
from antjam.orchestration.config.own_files import first_line
from antjam.orchestration.config.publications import PUBLICATIONS, load_publication
from antjam.orchestration.config.schema import Config, Group, Review, build, keys
from antjam.orchestration.config.typed import typed_keys
from antjam.orchestration.output import inside, redact
from antjam.orchestration.plugins import is_plugin


def load_config(overrides: Sequence[str | Override], config_dir: str | None = None) -> Config:
    """Compose one grid's configuration. No global state changes, and nothing is written."""
    parsed = [parse(text) for text in overrides]
    with private_hydra():
        return _configure(parsed, Files(config_dir))


def load_tuning(overrides: Sequence[str], config_dir: str | None = None) -> Config:
    """Like `load_config`, but a parameter's sweep stays as its text, as a file would give it."""
    parsed = [parse_with_space(text) for text in overrides]
    with private_hydra():
        config = _configure(parsed, Files(config_dir))
    is_usual = config.output == f"results/{config.experiment}"
    if is_usual and all(override.key != "output" for override in parsed):
        return dataclasses.replace(config, output="results/tune")
    return config


def load_multirun(overrides: Sequence[str], config_dir: str | None = None) -> list[Config]:
    """Compose a job for each combination of the swept values, each with an output of its own."""
    files = Files(config_dir)
    jobs = sweep(overrides, files.choices)
    with private_hydra():
        configs = [_configure(job, files) for job, _ in jobs]
    sharers = Counter(config.output for config in configs)
    return [
        dataclasses.replace(config, output=inside(config.output, _folder_name(swept)))
        if sharers[config.output] > 1
        else config
        for config, (_, swept) in zip(configs, jobs, strict=True)
    ]


def load_review(overrides: Sequence[str | Override], earlier: Mapping[str, Any]) -> Review:
    """Lay overrides over the settings of an earlier run's config, but for its executor.

    An output may be a stranger's, so a measure's file that only it names is left out.
    """
    groups = get_type_hints(Review)
    parsed = [parse(text) for text in overrides]
    for override in parsed:
        if override.key in ("record", "diversity"):
            raise InputError(
                f"`antjam report` runs no replicate, so it cannot record. Give the grid's command "
                f"again with {override.key}={show(override.value)}, which computes what is lacking"
            )
        if override.key.partition(".")[0] not in groups:
            raise InputError(
                f'"{override.key}" is no key of `antjam report`, which covers all that the output '
                "holds and takes only statistics.*, report.*, optimum.* and executor keys. "
                "See `antjam list`."
            )
    base = {}
    for name in groups.keys() - {"executor"}:
        known = {field.name for field in dataclasses.fields(groups[name])}
        base[name] = {key: value for key, value in earlier.get(name, {}).items() if key in known}
    if is_plugin(str(base["statistics"].get("measure"))):
        del base["statistics"]["measure"]
    return load_options(Review, parsed, base)


def load_options(
    group: type[Group], overrides: Sequence[str | Override], stored: Mapping[str, Any] | None = None
) -> Group:
    """Return a command's own settings. What was `stored` is data, and is never resolved."""
    parsed = [
        Override("executor.kind", o.value)
        if o.key == "executor" and isinstance(o.value, str)
        else o
        for o in map(parse, overrides)
    ]
    known = [field.name for field in dataclasses.fields(cast(Any, group))]
    for key in (o.key for o in parsed if o.key.partition(".")[0] not in known):
        for meant in (name for name, _ in keys(group) if name.endswith(f".{key}")):
            raise InputError(f'unknown key "{key}"; did you mean "{meant}"?')
        raise InputError(f'unknown key "{key}"; this command takes {", ".join(known)}')
    return build(group, _apply(_literal(stored or {}), parsed))


def _literal(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _literal(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_literal, value))
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def recorded_config(values: Mapping[str, Any]) -> Config:
    """Return the grid of a stored config, of this release or an earlier one."""
    defaults = load_config([]).as_dict()
    grid = (defaults.keys() & values.keys()) - get_type_hints(Review).keys() - {"output"}
    return build(Config, defaults | {key: values[key] for key in grid})


def _configure(overrides: list[Override], files: Files) -> Config:
    picks = [o for o in overrides if o.key in GROUPS and not isinstance(o.value, dict)]
    changes = [o for o in overrides if o not in picks]
    chosen = {override.key: show(override.value) for override in picks}
    composed = files.compose(chosen)
    typed = typed_keys(picks, changes, files, composed)
    given = {override.key for override in changes}
    # What is typed wins over an experiment file, even over another key that would hide it.
    if "iterations" in given and "periods" not in given:
        changes.append(Override("periods", None))
    if {"iterations", "periods"} & given and "duration" not in given:
        changes.append(Override("duration", None))
    if "f" in given and not any(key.startswith("f_by_unit") for key in given):
        changes.append(Override("f_by_unit", None))
    if chosen.get("executor") in KINDS:
        changes.insert(0, Override("executor.kind", chosen["executor"]))
    try:
        config = build(Config, _with_instances(_apply(composed.values, changes)))
    except InputError as error:
        if composed.path and str(error) == _fault_of(composed.values):
            raise InputError(f"{composed.path}: {error}") from None
        raise
    sources = [*map(config.source_of, config.algorithms)]
    used = _owners(config.algorithms, sources, config.environments)
    spare = _spare_params(composed, changes) - used
    params = {owner: values for owner, values in config.params.items() if owner not in spare}
    return dataclasses.replace(config, params=params, typed=typed)


def _with_instances(values: dict[str, Any]) -> dict[str, Any]:
    """A preset leaves them out if we may not ship its files. Its published table names them."""
    report = values.get("report")
    published = report.get("published") if isinstance(report, dict) else None
    if values.get("instances") is None and published in PUBLICATIONS:
        files = dict.fromkeys(f"{row['instance']}.vrp" for row in load_publication(published).means)
        raise InputError(
            f"this experiment needs {' and '.join(files)} from CVRPLIB, which antjam does not "
            f"ship; get them, and add 'instances=[{','.join(files)}]'"
        )
    return values


def _fault_of(values: Mapping[str, Any]) -> str | None:
    """Say what is wrong with the files' values alone, to tell whether a fault lies in them."""
    try:
        build(Config, _apply(values, []))
    except InputError as error:
        return str(error)
    return None


def _apply(values: Mapping[str, Any], overrides: list[Override]) -> dict[str, Any]:
    config = OmegaConf.create(dict(values))
    for key, value, deletes in overrides:
        try:
            if deletes:
                _delete(config, key)
            else:
                OmegaConf.update(config, key, value, merge=isinstance(value, dict))
        except InputError:
            raise
        except OmegaConfBaseException as error:
            raise InputError(f'cannot set "{key}": {redact(first_line(error))}') from None
        except (ValueError, TypeError):  # a list was asked for a name, as in f.x=3
            raise InputError(f'unknown key "{key}". See `antjam list keys`.') from None
    try:
        return cast(
            dict[str, Any], OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
        )
    except OmegaConfBaseException as error:
        raise InputError(f"cannot resolve {error.full_key}: {redact(first_line(error))}") from None


def _delete(config: DictConfig, key: str) -> None:
    group, _, name = key.rpartition(".")
    parent = OmegaConf.select(config, group)
    if not isinstance(parent, DictConfig) or name not in parent:
        raise InputError(f'cannot delete "{key}", as no file sets it')
    del parent[name]


def _spare_params(composed: Composed, overrides: list[Override]) -> set[str]:
    """Name those whose parameters may go unused: a preset's, and the ones overridden away."""
    values = composed.values
    listed = _owners(values.get("algorithms"), values.get("environments"))
    inherited = {*ALGORITHMS, *ENVIRONMENTS} - composed.own_params
    typed: set[str] = set()
    for key, value, deletes in overrides:
        group, _, rest = key.partition(".")
        if group == "params" and not deletes:
            typed.update([rest.partition(".")[0]] if rest else value)
    return (listed | inherited) - typed


def _owners(*axes: Any) -> set[str]:
    lists = (axis if isinstance(axis, list | tuple) else [axis] for axis in axes)
    return {PurePath(str(entry)).stem for entries in lists for entry in entries}


def _folder_name(swept: list[Override]) -> str:
    """Name a job after its values, so that it finds its rows however the sweep grows."""
    exact = "_".join(sorted(f"{key}-{show(value)}" for key, value, _ in swept if key != "output"))
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "-", redact(exact)).strip("-")[:120]
    if safe == exact:
        return safe
    return f"{safe}-{hashlib.sha256(ascii(exact).encode()).hexdigest()[:8]}"
