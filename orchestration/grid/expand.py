"""The product of a config's axes. Whatever is wrong with a grid shows here, before it runs."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from antjam.core import Instance, load_instance
from antjam.core.algorithms import ALGORITHMS, Algorithm
from antjam.core.environments import ENVIRONMENTS, Environment
from antjam.core.errors import InputError, unknown
from antjam.orchestration.config.schema import MAX_ITERATIONS, Config
from antjam.orchestration.grid.replicate import PER_RUN, Replicate, Setup
from antjam.orchestration.grid.variants import Family

MAX_SETUPS = 100_000
MAX_REPLICATES = 5_000_000


@dataclass(frozen=True)
class Grid:
    config: Config
    setups: list[Setup]
    seeds: Sequence[int]
    notes: list[str]  # what the user should hear before it runs

    def __len__(self) -> int:
        return len(self.setups) * len(self.seeds)

    def replicates(self) -> Iterator[Replicate]:
        """Yield those of one environment together, as they share its prepared states."""
        return (setup.replicate(seed) for setup in self.setups for seed in self.seeds)


def expand(*configs: Config) -> list[Grid]:
    """Build the grid of each job. A parameter must apply in at least one of them."""
    jobs = [_Job(config) for config in configs]
    reached = [name for job in jobs for name in job.names]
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
    loaded: dict[Any, Instance] = {}
    return [job.grid(loaded) for job in jobs]


class _Job:
    """A grid's axes, which can be counted before anything is built."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.algorithms = [
            Family.find(entry, Algorithm, ALGORITHMS, config.params)  # type: ignore[type-abstract]
            for entry in dict.fromkeys(config.algorithms)
        ]
        self.environments = [
            Family.find(entry, Environment, ENVIRONMENTS, config.params)  # type: ignore[type-abstract]
            for entry in dict.fromkeys(config.environments)
        ]
        self.names = [name for f in (*self.algorithms, *self.environments) for name in f.names]
        self.runs = config.seeds if isinstance(config.seeds, int) else len(config.seeds)
        self.count = (
            len(config.instances)
            * len(config.cities.fraction)
            * len(config.cities.metric)
            * sum(f.count * len(self._ms(f)) * len(self._draws(f)) for f in self.environments)
            * len(config.f)
            * sum(len(config.iterations) if p is None else 1 for p in config.periods)
            * sum(family.count for family in self.algorithms)
        )

    def grid(self, loaded: dict[Any, Instance]) -> Grid:
        config, notes = self.config, list[str]()
        algorithms = [(f.plugins, variant) for f in self.algorithms for variant in f.variants()]
        lengths = list(self._lengths())
        setups: dict[str, Setup] = {}
        for instance in self._instances(loaded, notes):
            for family, environment, per_run in self._environments(instance):
                for (f, iterations), (plugins, algorithm) in itertools.product(lengths, algorithms):
                    setup = Setup(
                        plugins=family.plugins + plugins,
                        environment=environment,
                        algorithm=algorithm,
                        f=f,
                        iterations=iterations,
                        per_run=per_run,
                        diversity=config.diversity,
                    )
                    setups.setdefault(setup.id, setup)
        seeds = config.seeds
        unique = range(seeds) if isinstance(seeds, int) else list(dict.fromkeys(seeds))
        return Grid(config, list(setups.values()), unique, notes)

    def _instances(self, loaded: dict[Any, Instance], notes: list[str]) -> list[Instance]:
        cities = self.config.cities
        distinct: dict[str, tuple[str, Instance]] = {}
        for choice in itertools.product(self.config.instances, cities.fraction, cities.metric):
            source, fraction, metric = choice
            if choice not in loaded:
                loaded[choice] = load_instance(source, fraction=fraction, metric=metric)
            first, _ = distinct.setdefault(loaded[choice].digest, (source, loaded[choice]))
            if first != source:
                notes.append(f"{source} has the same content as {first}, so it runs once")
        return [instance for _, instance in distinct.values()]

    def _environments(
        self, instance: Instance
    ) -> Iterator[tuple[Family[Environment], Environment, bool]]:
        for family in self.environments:
            for draw, m in itertools.product(self._draws(family), self._ms(family)):
                axes = {"m": m, "seed": 0 if draw == PER_RUN else draw}
                given = {name: value for name, value in axes.items() if value is not None}
                for environment in family.variants(instance, **given):
                    yield family, environment, draw == PER_RUN

    def _ms(self, family: Family[Environment]) -> Sequence[float | None]:
        return self.config.m if family.cls.uses_m else [None]

    def _draws(self, family: Family[Environment]) -> Sequence[int | str | None]:
        return self.config.environment_seed if family.cls.uses_seed else [None]

    def _lengths(self) -> Iterator[tuple[int, int]]:
        for f, periods in itertools.product(self.config.f, self.config.periods):
            if periods is None:
                yield from ((f, iterations) for iterations in self.config.iterations)
            elif periods * f <= MAX_ITERATIONS:
                yield f, periods * f
            else:
                raise InputError(
                    f"periods={periods} and f={f} make {periods * f:,} iterations; the limit is "
                    f"{MAX_ITERATIONS:,}"
                )


def _unreached(owner: str, reached: list[str]) -> InputError:
    for axis, registry in (("algorithms", ALGORITHMS), ("environments", ENVIRONMENTS)):
        if owner in registry:
            return InputError(
                f"params.{owner} is set, but {owner} is not in the grid; add it to `{axis}`, or "
                "leave its parameters out"
            )
    return unknown("name in params:", owner, [*reached, *ALGORITHMS, *ENVIRONMENTS])
