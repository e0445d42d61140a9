"""Every config key, with its type and its limits. The defaults are in conf/config.yaml."""

import dataclasses
import re
import typing
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass
from itertools import product
from typing import Any, TypeVar

from antjam.core.budgets import BUDGETS
from antjam.core.errors import InputError, unknown
from antjam.core.instances.limits import MAX_VALUE
from antjam.core.instances.readers.hints import LAYOUTS, Hints
from antjam.core.parameters import Parameter, parameter, show
from antjam.core.solve import MAX_ITERATIONS
from antjam.orchestration.config.executor import ExecutorSettings
from antjam.orchestration.config.measures import ERRORS
from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings, require_choice
from antjam.orchestration.config.typed import Typed
from antjam.orchestration.output import redact

Group = TypeVar("Group")

MAX_SEED = 2**63 - 1


def _key(doc: str, **limits: Any) -> Any:
    return parameter(MISSING, doc, **limits)


@dataclass(frozen=True)
class Cities:
    fraction: tuple[float, ...] = _key("keep this first part of the cities", above=0, at_most=1)
    metric: tuple[str | None, ...] = _key("euc_2d or exact, in place of the file's distances")
    layout: str | None = parameter(
        None, "coordinates, matrix or edges, if a table could be several", choices=LAYOUTS
    )
    columns: dict[str, str | int] | None = parameter(
        None, "a table's columns, as in {x: east, y: north} or {from: a, to: b, cost: minutes}"
    )

    def __post_init__(self) -> None:
        Hints.checked(**self.hints)

    @property
    def hints(self) -> dict[str, Any]:
        return {"layout": self.layout, "columns": self.columns}

    def for_replay(self) -> dict[str, Any]:
        """Return the parameters that these keys give a replay, unless they speak of coordinates."""
        hints = Hints.checked(**self.hints)
        return self.hints if hints.allow("edges") or hints.allow("matrix") else {}


@dataclass(frozen=True, kw_only=True)
class VehicleSettings:
    capacity: tuple[float | None, ...] = _key(
        "what a vehicle can carry; if set, the cities have demands", above=0, at_most=MAX_VALUE
    )
    depot: str | int | None = parameter(None, "the depot's name; null for the first stop")
    demand_seed: tuple[int | None, ...] = _key(
        "if set, demands are drawn with this seed", at_least=0, at_most=MAX_SEED
    )
    max_demand: int | None = parameter(
        None, "the largest drawn demand; null for a fifth of the capacity", at_least=1
    )


@dataclass(frozen=True)
class OptimumSettings:
    seconds: float = parameter(
        10.0, "of CPU time, at most, to prove one state's optimum", above=0, at_most=1e7
    )


@dataclass(frozen=True)
class TuneSettings:
    runs: int = parameter(
        1000, "`antjam tune` gives each algorithm so many", at_least=4, at_most=1_000_000
    )
    seed: int = parameter(0, "fixes the candidates and their runs", at_least=0, at_most=MAX_SEED)
    test_instances: tuple[str, ...] = parameter((), "the gain is measured on these too")
    rounds: int = parameter(20, "about so many batches; fewer keep more cores busy", at_least=1)


@dataclass(frozen=True, kw_only=True)
class Config:
    """One grid, where it runs, and how it is reported. Each axis is a tuple."""

    experiment: str = _key("a preset, or the path of your own YAML file")
    instances: tuple[str, ...] = _key("the cities: bundled names, or paths of your files")
    cities: Cities
    vehicles: VehicleSettings
    environments: tuple[str, ...] = _key("the kinds of change: names, or paths of Python files")
    environment_seed: tuple[int | str, ...] = _key(
        "the draw of the changes; per_run draws anew for each seed",
        at_least=0,
        at_most=MAX_SEED,
        choices=("per_run",),
    )
    f: tuple[int, ...] = _key(
        "the time between two changes, in f_unit", at_least=1, at_most=MAX_ITERATIONS
    )
    f_unit: tuple[str, ...] = _key(
        "what f counts: iterations, evaluations or milliseconds", choices=tuple(BUDGETS)
    )
    f_by_unit: dict[str, str | int] | None = parameter(
        None, "in place of f for some units, as in {evaluations: 500, milliseconds: 5}"
    )
    m: tuple[float, ...] = _key("the size of a change, from 0 (none) to 1", at_least=0, at_most=1)
    algorithms: tuple[str, ...] = _key("names, or paths of Python files")
    params: Mapping[str, Mapping[str, Any]] = _key(
        "a parameter, as in params.saco.rho=0.8; a list runs each value"
    )
    variants: Mapping[str, Mapping[str, Any]] = _key(
        "a name for an algorithm with parameters, as in {fast: {algorithm: saco, rho: 0.8}}"
    )
    seeds: int | tuple[int, ...] = _key(
        "the runs of each algorithm in each cell, or a list of the seeds"
    )
    iterations: tuple[int, ...] = _key(
        "the length of a run, if f counts iterations", at_least=1, at_most=MAX_ITERATIONS
    )
    periods: tuple[int | None, ...] = _key(
        "if set, a run lasts periods x f instead; 25 in other units", at_least=1
    )
    duration: int | None = parameter(
        None, "if set, a run lasts so much of f_unit, in whole periods", at_least=1
    )
    diversity: bool = _key("also measure the ants' diversity, which costs time")
    record: tuple[str, ...] = parameter((), "series to store, as in [branching,entropy,diversity]")
    executor: ExecutorSettings
    optimum: OptimumSettings
    tune: TuneSettings
    statistics: StatisticsSettings
    report: ReportSettings
    output: str = _key("a folder, or a URI such as s3://bucket/folder")
    typed: tuple[Typed, ...] = dataclasses.field(default=(), compare=False)  # no key itself

    def __post_init__(self) -> None:
        length = Parameter(1, (int,), bounds={"at_least": 1, "at_most": MAX_ITERATIONS})
        for unit, f in (self.f_by_unit or {}).items():
            require_choice("unit in f_by_unit:", unit, BUDGETS)
            length.check(f"f_by_unit.{unit}", f)
        if not self.output.strip() or "\0" in self.output:
            raise InputError(f"output is {self.output!r}; give a folder or a URI")
        if mistyped := re.fullmatch(r"(s3|gs|gcs|abfss?|hdfs|file):/?([^/].*)", self.output):
            meant = redact(f"{mistyped[1]}://{mistyped[2]}")
            raise InputError(
                f'output starts like a URI, but lacks a slash; did you mean "{meant}"?'
            )

    @property
    def series(self) -> tuple[str, ...]:
        """Those to record: what is asked for, and what the measure needs."""
        return tuple(dict.fromkeys([*self.record, *self.statistics.chosen.needs_series]))

    @property
    def readings(self) -> list[dict[str, Any]]:
        """The arguments of `load_instance` for each way in which a file is to be read."""
        cities, vehicles = self.cities, self.vehicles
        fixed = {**cities.hints, "depot": vehicles.depot, "max_demand": vehicles.max_demand}
        axes = {
            "fraction": cities.fraction,
            "metric": cities.metric,
            "capacity": vehicles.capacity,
            "demand_seed": vehicles.demand_seed,
        }
        return [fixed | dict(zip(axes, values, strict=True)) for values in product(*axes.values())]

    def source_of(self, algorithm: str) -> str:
        """Return the built-in name or the file behind an entry of `algorithms`."""
        return self.variants.get(algorithm, {}).get("algorithm", algorithm)

    def as_dict(self) -> dict[str, Any]:
        """Return plain values that are safe to show or store."""
        return plain(self)


@dataclass(frozen=True)
class Review:
    """What `antjam report` may set. The executor is for optima that the output lacks."""

    statistics: StatisticsSettings
    report: ReportSettings
    optimum: OptimumSettings
    executor: ExecutorSettings


def needs_optima(settings: Config | Review) -> bool:
    """Whether the measure needs them, or a published one that it is to be set beside."""
    published = settings.report.publication
    measures = {mean["measure"] for mean in (published.means if published else ())}
    return settings.statistics.chosen.needs_optima or not measures.isdisjoint(ERRORS)


def build(group: type[Group], values: Any, prefix: str = "") -> Group:
    """Check a mapping against a dataclass of the schema, and return it as one."""
    fields = {field.name: field for field in _fields(group)}
    if not isinstance(values, Mapping):
        keys = ", ".join(prefix + name for name in fields)
        raise InputError(f"{prefix[:-1]} is {show(values)}, but it is a group; set one of {keys}")
    for name in values:
        if name not in fields:
            raise _unknown_key(f"{prefix}{name}")
    checked: dict[str, Any] = {}
    for name, hint in typing.get_type_hints(group).items():
        if name not in fields or (name not in values and fields[name].default is not MISSING):
            continue
        place, value = prefix + name, values.get(name)
        if dataclasses.is_dataclass(hint):
            checked[name] = build(typing.cast(type, hint), values.get(name, {}), f"{place}.")
        elif place == "seeds":
            checked[name] = _seeds(value)
        elif place == "params":
            checked[name] = _params(values.get(name, {}))
        elif place == "variants":
            checked[name] = _variants(values.get(name) or {})
        else:
            declared = Parameter.of(fields[name], hint)
            if declared.is_list and value is None:  # an axis of one null, or else the default
                value = [None] if declared.default is MISSING else declared.default
            checked[name] = declared.check(place, value)
    return group(**checked)


def keys(group: type = Config, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield each dotted key and its meaning."""
    hints = typing.get_type_hints(group)
    for field in _fields(group):
        if dataclasses.is_dataclass(hints[field.name]):
            yield from keys(hints[field.name], f"{prefix}{field.name}.")
        else:
            yield prefix + field.name, field.metadata.get("doc", "")


def plain(value: Any) -> Any:
    """Turn dataclasses and tuples into what YAML and JSON hold, without credentials."""
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in _fields(value)}
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return redact(value) if isinstance(value, str) else value


def _fields(group: Any) -> list[dataclasses.Field[Any]]:
    """Return those that are config keys."""
    return [field for field in dataclasses.fields(group) if field.compare]


def _seeds(value: Any) -> int | tuple[int, ...]:
    if isinstance(value, list):
        limits: dict[str, float] = {"at_least": 0, "at_most": MAX_SEED}
        return Parameter((0,), (int,), is_list=True, bounds=limits).check("seeds", value)
    return Parameter(1, (int,), bounds={"at_least": 1}).check("seeds", value)


def _params(value: Any) -> dict[str, dict[str, Any]]:
    form = "set params.<algorithm or environment>.<name>=<value>"
    if not isinstance(value, Mapping):
        raise InputError(f"params is {show(value)}; {form}")
    for owner, given in value.items():
        if not isinstance(given, Mapping):
            raise InputError(f"params.{owner} is {show(given)}; {form}")
    return {str(owner): {str(k): v for k, v in given.items()} for owner, given in value.items()}


def _variants(value: Any) -> dict[str, dict[str, Any]]:
    form = "write it as variants: {fast: {algorithm: saco, rho: 0.8}}"
    if not isinstance(value, Mapping):
        raise InputError(f"variants is {show(value)}; {form}")
    for name, given in value.items():
        if not re.fullmatch(r"[^\W\d][\w-]*", str(name)):
            raise InputError(f'variants has "{name}"; a name has only letters, digits, _ and -')
        if not (isinstance(given, Mapping) and isinstance(given.get("algorithm"), str)):
            raise InputError(f"variants.{name} is {show(given)}, and names no algorithm; {form}")
    return _params(value)


def _unknown_key(key: str) -> InputError:
    from antjam.core.algorithms import ALGORITHMS
    from antjam.core.environments import ENVIRONMENTS

    known = [name for name, _ in keys()]
    components: dict[str, Any] = {**ALGORITHMS, **ENVIRONMENTS}
    nested = known + [f"params.{n}.{p}" for n, cls in components.items() for p in cls.declared()]
    meant = [name for name in nested if name.endswith(f".{key}")]
    if f"{key}s" in known:  # as in seed=5, which tune.seed would not do
        meant = [f"{key}s"]
    if key in ("runs", "repeats", "replicates"):
        meant = ["seeds"]
    if key in components:
        meant = [f"params.{key}.<name>"]
    if key.replace("-", "_") == "dry_run":
        meant = ["--dry-run"]
    if meant:
        return InputError(
            f'unknown key "{key}"; did you mean "{meant[0]}"? See `antjam list keys`.'
        )
    group, dot, _ = key.rpartition(".")
    if dot:
        return unknown("key", key, [name for name in known if name.startswith(group + dot)])
    return unknown("key", key, [field.name for field in _fields(Config)])
