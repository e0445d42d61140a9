"""The product of a config's axes. Whatever is wrong with a grid shows here, before it runs."""

import functools
import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from antjam.core import Instance, load_instance
from antjam.core.algorithms import ALGORITHMS, Algorithm
from antjam.core.environments import ENVIRONMENTS, Environment, Replay
from antjam.core.errors import InputError, unknown
from antjam.core.instances import BUNDLED
from antjam.core.solve import MAX_ITERATIONS, PERIODS
from antjam.orchestration.config.files import preset_axis
from antjam.orchestration.config.measures import RECOVERY
from antjam.orchestration.config.schema import Config, needs_optima
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.grid.labels import LABELS, control_of, select
from antjam.orchestration.grid.namesakes import origins
from antjam.orchestration.grid.replicate import PER_RUN, Replicate, Setup
from antjam.orchestration.grid.unused import idle_parameters, unused
from antjam.orchestration.grid.variants import Chain, Family
from antjam.orchestration.plugins import Plugin
from antjam.orchestration.terminal import count

MAX_SETUPS = 100_000
MAX_REPLICATES = 5_000_000


@dataclass(frozen=True)
class Grid:
    config: Config
    setups: list[Setup]
    seeds: Sequence[int]
    notes: list[str]  # what the user should hear before it runs
    files: dict[str, str]  # the digest of each instance and plug-in, as the rows give it
    algorithms: list[Family[Algorithm]]
    titles: dict[str, str]  # of named variants, by the label that their rows have
    chains: list[Chain]  # which keys of the config reach its runs
    unused: Sequence[str] = ()  # in a command's first grid: warnings of overrides that reach none

    def __len__(self) -> int:
        return len(self.setups) * len(self.seeds)

    @property
    def readings(self) -> dict[str, str]:
        """How each file was understood, by its instance's digest or its replay's content."""
        found = {}
        for environment in dict.fromkeys(setup.environment for setup in self.setups):
            if environment.instance.reading:
                found[environment.instance.digest] = environment.instance.reading
            if isinstance(environment, Replay):
                found[environment.content()] = environment.reading
        return found

    def replicates(self) -> Iterator[Replicate]:
        return (setup.replicate(seed) for setup in self.setups for seed in self.seeds)

    def keys(self) -> Iterator[str]:
        return (replicate.key for replicate in self.replicates())


def expand(*configs: Config) -> list[Grid]:
    """Build the grid of each job. A parameter must apply in at least one of them."""
    read = functools.cache(Plugin.read)
    jobs = [_Job(config, read) for config in configs]
    reached = [name for job in jobs for family in job.families for name in family.names]
    for config in configs:
        for owner in config.params:
            if owner not in reached:
                raise _unreached(owner, reached)
    setups = sum(job.count for job in jobs)
    replicates = sum(job.count * job.runs for job in jobs)
    if setups > MAX_SETUPS or replicates > MAX_REPLICATES:
        raise InputError(
            f"the grid has {setups:,} set-ups and, with its seeds, {replicates:,} replicates; the "
            f"limits are {MAX_SETUPS:,} and {MAX_REPLICATES:,}. Use fewer seeds or values, or "
            "split it over several outputs"
        )
    loaded: dict[str, Instance] = {}

    def load(source: str, **options: Any) -> Instance:
        key = repr((source, options))
        return loaded.get(key) or loaded.setdefault(key, load_instance(source, **options))

    grids = [job.grid(load) for job in jobs]
    grids[0] = replace(grids[0], unused=unused((g.config.typed, g.chains) for g in grids))
    return grids


class _Job:
    """A grid's axes, which can be counted before anything is built."""

    def __init__(self, config: Config, read: Callable[[str], Plugin]) -> None:
        self.config = config
        self.algorithms = Family.find_all(
            config.algorithms, Algorithm, config.params, read, config.variants
        )
        self.environments = Family.find_all(
            config.environments, Environment, config.params, read, {}
        )
        self.families: list[Family[Any]] = [*self.algorithms, *self.environments]
        self.runs = config.seeds if isinstance(config.seeds, int) else len(config.seeds)
        instances = len(config.instances) * len(config.readings)
        environments = sum(
            (1 if self._brings_instance(f) else instances) * f.count * len(self._ms_and_draws(f))
            for f in self.environments
        )
        lengths = sum(1 for _ in itertools.islice(self._lengths(), MAX_REPLICATES))
        self.count = environments * lengths * sum(family.count for family in self.algorithms)

    def grid(self, load: Callable[..., Instance]) -> Grid:
        config, notes, tours = self.config, list[str](), self.config.report.tours
        instances = self._instances(load, notes)
        algorithms = [(f, variant) for f in self.algorithms for variant in f.variants()]
        lengths = list(self._lengths())
        notes += self._notes_on(lengths)
        setups: dict[str, Setup] = {}
        titles, twins = dict[str, str](), list[str]()
        for environment, per_run, plugins, named in self._environments(instances):
            for (unit, f, iterations), (family, algorithm) in itertools.product(
                lengths, algorithms
            ):
                setup = Setup(
                    plugins=plugins + family.plugins,
                    environment=environment,
                    algorithm=algorithm,
                    f=f,
                    f_unit=unit,
                    iterations=iterations,
                    per_run=per_run,
                    diversity=config.diversity,
                    tours=_has_routes(environment) if tours is None else tours,
                    series=config.series,
                    origins=named | {"algorithm": family.origin},
                )
                first = setups.setdefault(setup.id, setup)
                label = first.columns["algorithm"]
                title = family.title and family.title_of(algorithm)
                if titles.setdefault(label, title) != title:
                    twins.append(f"{title or label} is the same as {titles[label] or label}")
                for one, other in zip(first.plugins, setup.plugins, strict=True):
                    if one.path != other.path:
                        twins.append(f"{other.path} has the same key as {one.path}")
        notes += [f"{twin}, so it runs once" for twin in dict.fromkeys(twins)]
        notes += idle_parameters(setups.values())
        _require_recordable(config.statistics, setups.values())
        seeds = config.seeds
        unique = range(seeds) if isinstance(seeds, int) else list(dict.fromkeys(seeds))
        files = {source: instance.digest for instance, source in instances.items()}
        for plugin in (plugin for family in self.families for plugin in family.plugins):
            files[plugin.path] = plugin.digest
            notes += plugin.notes
        titles = {label: title for label, title in titles.items() if title}
        _require_labels(config, setups.values(), titles)
        chains = [*self._chains(), *self._chains_of_cities(instances.values(), load)]
        return Grid(
            config, list(setups.values()), unique, notes, files, self.algorithms, titles, chains
        )

    def _notes_on(self, lengths: list[tuple[str, int, int]]) -> Iterator[str]:
        config = self.config
        if any(config.periods):
            return
        if "iterations" not in config.f_unit and config.duration is None:
            is_typed = any(typed.key == "iterations" for typed in config.typed)
            if not is_typed and config.iterations != preset_axis(config.experiment, "iterations"):
                yield f"A run lasts {PERIODS} periods; set periods, not iterations"
        changes = any(config.m) or not all(family.cls.uses_m for family in self.environments)
        for unit, f, length in lengths if changes else ():
            if length <= f:
                yield f"With f={f}, a run of {count(length, unit[:-1])} meets no change"
                return

    def _chains(self) -> Iterator[Chain]:
        config = self.config
        for family in self.families:
            yield from family.chains.values()
        for unit, periods in itertools.product(config.f_unit, config.periods):
            yield ("f", f"f_by_unit.{unit}") if unit in (config.f_by_unit or {}) else ("f",)
            lengths = {"iterations": unit == "iterations", "periods": periods}
            yield tuple(key for key, on in (lengths | {"duration": config.duration}).items() if on)
        is_read = {
            "m": any(family.cls.uses_m for family in self.environments),
            "environment_seed": any(family.cls.uses_seed for family in self.environments),
            "executor.cpus": config.executor.kind != "inline",
            "statistics.within": config.statistics.measure in RECOVERY,
            "optimum": needs_optima(config),
            **{f"variants.{f.title}.algorithm": True for f in self.algorithms if f.title},
        }
        yield from ((key,) for key in is_read if is_read[key])

    def _chains_of_cities(
        self, sources: Collection[str], load: Callable[..., Instance]
    ) -> Iterator[Chain]:
        cities = self.config.cities
        if sources:
            yield from [("instances",), ("cities.fraction",), ("cities.metric",), ("vehicles",)]
        if (cities.layout or cities.columns) and not all(_is_tsplib(s, load) for s in sources):
            yield from [("cities.layout",), ("cities.columns",)]
        for family in filter(self._brings_instance, self.environments):
            for name in cities.for_replay() if issubclass(family.cls, Replay) else ():
                yield f"cities.{name}", *family.chains.get(name, ())

    def _instances(self, load: Callable[..., Instance], notes: list[str]) -> dict[Instance, str]:
        """Load the distinct instances, each with the name or path that it came from."""
        for family in filter(self._brings_instance, self.environments):
            if any(self.config.vehicles.capacity):
                raise InputError(
                    f"vehicles.capacity is set, but {family.cls.name} has no stops with demands; "
                    "name their table with instances=FILE, or draw them for one of its matrices"
                )
        if all(map(self._brings_instance, self.environments)):
            return {}
        distinct: dict[str, tuple[Instance, str]] = {}
        for source, options in itertools.product(self.config.instances, self.config.readings):
            instance = load(source, **options)
            _, first = distinct.setdefault(instance.digest, (instance, source))
            if first != source:
                notes.append(f"{source} has the same content as {first}, so it runs once")
        return dict(distinct.values())

    def _environments(
        self, instances: dict[Instance, str]
    ) -> Iterator[tuple[Environment, bool, tuple[Plugin, ...], dict[str, str]]]:
        """Yield each environment, whether runs draw it anew, its plug-in and its origins."""
        ends = origins((source, instance.name) for instance, source in instances.items())
        for instance, family in itertools.product([*instances, None], self.environments):
            if (instance is None) != self._brings_instance(family):
                continue
            origin = ends.get(instances[instance], "") if instance else ""
            named = {"instance": origin, "environment": family.origin}
            for m, draw in self._ms_and_draws(family):
                axes = {"m": m, "seed": 0 if draw == PER_RUN else draw}
                given = {name: value for name, value in axes.items() if value is not None}
                if instance is None and issubclass(family.cls, Replay):
                    given |= self.config.cities.for_replay()
                for environment in family.variants(instance, **given):
                    yield environment, draw == PER_RUN, family.plugins, named

    def _brings_instance(self, family: Family[Environment]) -> bool:
        """Whether it runs on cities of its own, as `replay` does unless the user names some."""
        config = self.config
        return getattr(family.cls, "brings_instance", False) and (
            config.instances == preset_axis(config.experiment, "instances")
        )

    def _ms_and_draws(self, family: Family[Environment]) -> list[tuple[Any, Any]]:
        ms = self.config.m if family.cls.uses_m else [None]
        draws = self.config.environment_seed if family.cls.uses_seed else [None]
        return [(m, draw) for draw in draws for m in ms]

    def _lengths(self) -> Iterator[tuple[str, int, int]]:
        """Yield each unit, f and length of a run."""
        config = self.config
        for unit, given in itertools.product(config.f_unit, config.periods):
            own = (config.f_by_unit or {}).get(unit)
            for f in config.f if own is None else [int(own)]:
                periods = -(-config.duration // f) if config.duration else given
                if periods is None and unit == "iterations":
                    yield from ((unit, f, iterations) for iterations in config.iterations)
                elif (length := (periods or PERIODS) * f) <= MAX_ITERATIONS:
                    yield unit, f, length
                else:
                    raise InputError(
                        f"periods={periods or PERIODS} and f={f} make {length:,} {unit}; the "
                        f"limit is {MAX_ITERATIONS:,}"
                    )


def _has_routes(environment: Environment) -> bool:
    """Whether the user is likely to want the routes themselves."""
    return isinstance(environment, Replay) or environment.instance.fleet is not None


def _is_tsplib(source: str, load: Callable[..., Instance]) -> bool:
    """Such a file says itself what it holds. A table under its suffix loads only with hints."""
    with suppress(InputError):
        if re.search(r"(?i)\.(a?tsp|vrp)(\.gz)?$", source):
            return load(source) is not None
    return source in BUNDLED


def _require_recordable(settings: StatisticsSettings, setups: Iterable[Setup]) -> None:
    """A measure's series are checked with those of `record`, by a trial."""
    measure = settings.chosen
    if not (measure.needs_series or any(setup.records(measure) for setup in setups)):
        raise InputError(
            f'statistics.measure is "{settings.measure}", but no run of this grid would record it; '
            f"{measure._absent}"
        )


def _require_labels(config: Config, setups: Collection[Setup], titles: dict[str, str]) -> None:
    if config.report.only or config.report.traces.only or config.statistics.control:
        labels = {axis: {setup.columns[axis] for setup in setups} for axis in LABELS}
        labels["algorithm"] = {titles.get(label, label) for label in labels["algorithm"]}
        select(config.report.only, labels)
        select(config.report.traces.only, labels, "report.traces.only")
        control_of(config.statistics.control, labels["algorithm"])


def _unreached(owner: str, reached: list[str]) -> InputError:
    for axis, registry in (("algorithms", ALGORITHMS), ("environments", ENVIRONMENTS)):
        if owner in registry:
            return InputError(
                f"params.{owner} is set, but {owner} is not in the grid; add it to `{axis}`, or "
                "leave its parameters out"
            )
    return unknown("name in params:", owner, [*reached, *ALGORITHMS, *ENVIRONMENTS])
