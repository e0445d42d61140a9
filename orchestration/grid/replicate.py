"""The unit of work: a set-up, and one run of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import has_own_series, has_population
from antjam.core.environments import Environment
from antjam.core.measures import Measure
from antjam.core.solve import series_of, solve
from antjam.orchestration.config.measures import RECOVERY
from antjam.orchestration.grid.keys import Keyed, content_of, digest, setup_id
from antjam.orchestration.grid.labels import KINDS, in_words, label_of
from antjam.orchestration.grid.rows import described, outside_the_key, results_of
from antjam.orchestration.plugins import Plugin

PER_RUN = "per_run"
_STEPS_IN_A_MILLISECOND = 50_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Setup:
    """Everything that fixes a run but its seed. Only runs of one set-up share a mean."""

    is_timed: ClassVar[bool] = True

    # First, so that unpickling loads the users' files before it looks for their classes.
    plugins: tuple[Plugin, ...] = ()
    environment: Environment
    algorithm: Algorithm
    f: int
    iterations: int  # the length of a run, in `f_unit`
    f_unit: str = "iterations"
    per_run: bool = False
    diversity: bool = False
    tours: bool = False  # whether rows bring each state's best tour, which changes no result
    series: tuple[str, ...] = ()  # those that the grid asks for, which change none either
    # By label column: the file that it came from, if another file of the grid gives the same name.
    origins: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def id(self) -> str:
        instance, diversity = self.environment.instance.digest, self.diversity or None
        return setup_id(**self._keyed, **self._axes, instance=instance, diversity=diversity)

    @property
    def cities(self) -> int:
        return self.environment.instance.size

    @property
    def problem(self) -> str:
        return self.environment._kind.name

    @property
    def periods(self) -> int:
        return 1 if self.environment.static else -(-self.iterations // self.f)

    @property
    def steps(self) -> int:
        """The ant steps of one run, or as many as its time would allow."""
        ants = getattr(self.algorithm, "ants", None)
        return self.iterations * {
            "iterations": self.cities * (ants if isinstance(ants, int) and ants > 0 else 25),
            "evaluations": self.cities,
        }.get(self.f_unit, _STEPS_IN_A_MILLISECOND)

    @property
    def kind(self) -> tuple[str, ...]:
        return self.algorithm.name, self.environment.name, self.f_unit

    @property
    def stamp(self) -> object:
        return self.columns, self.tours, self.series, [plugin.stamp for plugin in self.plugins]

    @property
    def memory_bytes(self) -> int:
        return self.environment.memory_bytes() + (8 + 48 * len(self.record)) * self.iterations

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The part of a row that all seeds share."""
        environment, origin = self.environment, self.origins.get
        draws = f"seed={PER_RUN}" if self._axes["environment_seed"] == PER_RUN else ""
        return {
            "setup": self.id,
            "instance": label_of(environment.instance.label, origin("instance")),
            "instance_digest": environment.instance.digest,
            "cities": self.cities,
            "problem_name": self.problem,
            "environment": label_of(environment.label, origin("environment"), draws),
            "algorithm": label_of(self.algorithm.label, origin("algorithm")),
            **described("environment", self._keyed["environment"]),
            **described("algorithm", self._keyed["algorithm"]),
            **self._axes,
        }

    def plugin_of(self, kind: str) -> Plugin | None:
        """Return the plug-in that defines the "algorithm" or the "environment", if one does."""
        return next((p for p in self.plugins if p.defines(type(getattr(self, kind)))), None)

    @cached_property
    def record(self) -> tuple[str, ...]:
        """Those of the `series` that its algorithm may have, and that the row does not hold."""
        names = [name for name in self.series if not (name == "diversity" and self.diversity)]
        if not names or has_own_series(self.algorithm):
            return tuple(names)
        return tuple(name for name in names if name in self._built_in_series)

    def records(self, measure: Measure) -> bool:
        """Whether its runs may have a value of this measure."""
        has_diversity = self.diversity and has_population(type(self.algorithm))
        recorded = {*self.record, *["diversity"] * has_diversity}
        if measure.name == "missed_changes":
            return self.periods > 1 and "detections" in self._built_in_series
        if measure.name in ("robustness", *RECOVERY):
            return self.periods > 1
        return recorded >= {*measure.needs_series, *{measure.name} & {"diversity"}}

    def describe(self) -> str:
        return in_words(self.columns)

    def environment_of(self, seed: int) -> Environment:
        return self.environment.reseeded(seed) if self.per_run else self.environment

    def replicate(self, seed: int) -> "Replicate":
        return Replicate(self, seed, digest(f"{self.id}:{seed}"))

    def run(self, seed: int) -> dict[str, Any]:
        """Compute one replicate, and return its row."""
        run = solve(
            self.environment_of(seed),
            self.algorithm,
            f=self.f,
            f_unit=self.f_unit,
            iterations=self.iterations if self.f_unit == "iterations" else None,
            periods=None if self.f_unit == "iterations" else self.iterations // self.f,
            seed=seed,
            diversity=self.diversity,
            tours=self.tours,
            record=self.record,
        )
        unkeyed = {f"{k}_unkeyed": outside_the_key(k, keyed) for k, keyed in self._keyed.items()}
        results = results_of(run, self.record, diversity=self.diversity)
        return self.replicate(seed).columns | results | unkeyed

    @cached_property
    def _built_in_series(self) -> set[str]:
        return series_of(self.algorithm)

    @cached_property
    def _keyed(self) -> dict[str, Any]:
        both = {kind: getattr(self, kind) for kind in KINDS}.items()
        return {kind: Keyed(one, self.plugin_of(kind), content_of(one)) for kind, one in both}

    @cached_property
    def _axes(self) -> dict[str, Any]:
        environment = self.environment
        draw = PER_RUN if self.per_run else str(environment.seed)
        return {
            "environment_seed": draw if environment.uses_seed else None,
            # Adding zero turns -0.0 into 0.0, which JSON would tell apart.
            "m": float(environment.m) + 0.0 if environment.uses_m else None,
            **{name: getattr(self, name) for name in ("f", "f_unit", "iterations")},
        }


class Replicate(NamedTuple):
    """One run of a set-up."""

    setup: Setup
    seed: int
    key: str

    @property
    def columns(self) -> dict[str, Any]:
        return {"key": self.key, **self.setup.columns, "seed": self.seed}

    def describe(self) -> str:
        return self.setup.describe()

    def failure(self, error: str) -> dict[str, Any]:
        return {**self.columns, "error": error.encode(errors="backslashreplace").decode()}
