"""The unit of work, its key, and the row that it gives."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from antjam.core.algorithms import Algorithm
from antjam.core.algorithms.algorithm import has_population
from antjam.core.component import Component
from antjam.core.environments import Environment
from antjam.core.errors import ProtocolError
from antjam.core.parameters import show
from antjam.core.run import Run
from antjam.core.solve import solve
from antjam.orchestration.plugins import Plugin
from antjam.orchestration.provenance import processor

PER_RUN = "per_run"
KINDS = ("environment", "algorithm")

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
    # By label column: the file that it came from, if another file of the grid gives the same name.
    origins: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def id(self) -> str:
        """A hash of whatever affects the results. Stored rows rely on it never changing.

        Defaults stay out, so that a later parameter or measure leaves old keys as they are.
        """
        environment = self.environment
        identity = {
            "instance": environment.instance.digest,
            "environment": self._identity("environment"),
            "content": self._contents["environment"] or None,
            "environment_seed": self._environment_seed,
            "m": self._m,
            "f": self.f,
            "f_unit": None if self.f_unit == "iterations" else self.f_unit,
            "iterations": self.iterations,
            "algorithm": self._identity("algorithm"),
            "algorithm_content": self._contents["algorithm"] or None,
            "diversity": self.diversity or None,
        }
        given = {name: value for name, value in identity.items() if value is not None}
        return _digest(json.dumps(given, sort_keys=True))[:16]

    @property
    def cities(self) -> int:
        return self.environment.instance.size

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
        return self.columns, self.tours, [plugin.stamp for plugin in self.plugins]

    @property
    def memory_bytes(self) -> int:
        return self.environment.memory_bytes() + 8 * self.iterations

    @cached_property
    def columns(self) -> dict[str, Any]:
        """The part of a row that all seeds share."""
        environment, algorithm = self.environment, self.algorithm
        return {
            "setup": self.id,
            "instance": self._told_apart("instance", environment.instance.label),
            "instance_digest": environment.instance.digest,
            "cities": self.cities,
            "environment": self._told_apart("environment", self._environment_label),
            "environment_name": environment.name,
            "environment_params": json.dumps(environment.parameters()),
            "environment_revision": self._revision("environment"),
            "environment_content": self._contents["environment"],
            "environment_seed": self._environment_seed,
            "f": self.f,
            "f_unit": self.f_unit,
            "m": self._m,
            "iterations": self.iterations,
            "algorithm": self._told_apart("algorithm", algorithm.label),
            "algorithm_name": algorithm.name,
            "algorithm_params": json.dumps(algorithm.parameters()),
            "algorithm_revision": self._revision("algorithm"),
            "algorithm_content": self._contents["algorithm"],
        }

    def plugin_of(self, kind: str) -> Plugin | None:
        """Return the plug-in that defines the "algorithm" or the "environment", if one does."""
        return next((p for p in self.plugins if p.defines(type(getattr(self, kind)))), None)

    def records(self, measure: str) -> bool:
        """Whether its runs will have a value of this measure."""
        return {
            "robustness": self.periods > 1,
            "diversity": self.diversity and has_population(type(self.algorithm)),
        }.get(measure, True)

    def describe(self) -> str:
        magnitude = "" if self._m is None else f", m={show(self._m)}"
        unit = "" if self.f_unit == "iterations" else f" {self.f_unit}"
        place = "{algorithm} on {instance}, {environment}, f={f}".format(**self.columns)
        return place + unit + magnitude

    def environment_of(self, seed: int) -> Environment:
        return self.environment.reseeded(seed) if self.per_run else self.environment

    def replicate(self, seed: int) -> "Replicate":
        return Replicate(self, seed, _digest(f"{self.id}:{seed}")[:32])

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
        )
        self._require_keyed_contents()
        return {
            **self.replicate(seed).columns,
            "offline_performance": run.offline_performance,
            "best_before_change": run.best_before_change,
            "robustness": run.robustness,
            "diversity": run.diversity,
            "trace": run.trace,
            "trace_ends": run.ends,
            "diversity_trace": run.diversity_trace,
            "best_tour": np.asarray(run.best_tour, dtype=np.int32),
            "positions": None if run.positions is None else np.ravel(run.positions),
            "seconds": run.seconds,
            "processor": processor(),
            "algorithm_moved": ",".join(run.moved),
            **{f"{kind}_unkeyed": self._unkeyed(kind) for kind in KINDS},
            **({"tours": _packed(run)} if self.tours else {}),
        }

    @cached_property
    def _contents(self) -> dict[str, str]:
        return {kind: content_of(getattr(self, kind)) for kind in KINDS}

    def _require_keyed_contents(self) -> None:
        """Notice a program that was rebuilt while the grid ran, or a node that has another."""
        for kind, keyed in self._contents.items():
            with suppress(OSError):  # the data may have come with the object, and not as a file
                if keyed and (now := content_of(getattr(self, kind))) != keyed:
                    raise ProtocolError(
                        f'the content() of the {kind} is "{now}" here and now, but "{keyed}" in '
                        "the key; did its data or program change, or does it differ on this node?"
                    )

    def _unkeyed(self, kind: str) -> str | None:
        """List what a plug-in without a `content()` has read or started, a path to a line."""
        plugin = None if self._contents[kind] else self.plugin_of(kind)
        paths = "\n".join(plugin.unkeyed if plugin else ())
        return paths.encode(errors="backslashreplace").decode() or None

    @property
    def _m(self) -> float | None:
        # Adding zero turns -0.0 into 0.0, which JSON would tell apart.
        return float(self.environment.m) + 0.0 if self.environment.uses_m else None

    @property
    def _environment_seed(self) -> str | None:
        if not self.environment.uses_seed:
            return None
        return PER_RUN if self.per_run else str(self.environment.seed)

    @property
    def _environment_label(self) -> str:
        label = self.environment.label
        if self._environment_seed != PER_RUN:
            return label
        opening = f"{label}(" if label == self.environment.name else f"{label[:-1]}, "
        return f"{opening}seed={PER_RUN})"

    def _told_apart(self, column: str, label: str) -> str:
        return f"{label} @ {self.origins[column]}" if self.origins.get(column) else label

    def _identity(self, kind: str) -> list[Any]:
        component = getattr(self, kind)
        return [component.name, self._revision(kind), component.changed()]

    def _revision(self, kind: str) -> str:
        """A user's class goes by its code, and by the revision of our class that it extends."""
        revision, plugin = getattr(self, kind).revision, self.plugin_of(kind)
        return f"{revision}+{plugin.digest}" if plugin else str(revision)


class Replicate(NamedTuple):
    """One run of a set-up."""

    setup: Setup
    seed: int
    key: str

    @property
    def columns(self) -> dict[str, Any]:
        return {"key": self.key, **self.setup.columns, "seed": self.seed}

    def failure(self, error: str) -> dict[str, Any]:
        """Make the record of a failed attempt."""
        return {**self.columns, "error": error.encode(errors="backslashreplace").decode()}


def content_of(component: Component) -> str:
    # Before algorithms had this method, a plug-in was free to call a parameter so.
    return component.content() if callable(component.content) else ""


def _packed(run: Run) -> dict[str, Any]:
    states, cities, legs = zip(*run.tours, strict=True)
    return {
        "states": np.array(states, np.int32),
        "cities": np.concatenate(cities).astype(np.int32),
        "legs": np.concatenate(legs),
        "replaced": run.positions is not None,
    }


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
