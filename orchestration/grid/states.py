"""The states that a grid's runs meet, and the tasks that bracket their optima."""

import json
import math
import numbers
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from antjam.core.environments import ENVIRONMENTS, Environment, Landscape
from antjam.core.errors import ProtocolError
from antjam.core.optimum import MOST_SOLVED, bracket
from antjam.orchestration.grid import keys
from antjam.orchestration.grid.replicate import PER_RUN, Setup
from antjam.orchestration.plugins import Plugin

_VERSION = ["environment_name", "environment_revision", "environment_content"]
SEQUENCE_COLUMNS = ["instance_digest", *_VERSION, "environment_params", "environment_seed", "m"]


def sequence_of(columns: Mapping[str, Any], seed: int) -> str:
    """Name the sequence of states that a run meets, by its row's `SEQUENCE_COLUMNS` and its seed.

    Defaults stay out, since a later release may add a parameter.
    """
    params, kind = json.loads(columns["environment_params"]), ENVIRONMENTS.get(columns[_VERSION[0]])
    if kind:
        usual = {name: json.dumps(declared.default) for name, declared in kind.declared().items()}
        own = kind._identifying(params).items()
        params = {name: value for name, value in own if json.dumps(value) != usual.get(name)}
    parts = [columns[name] for name in ("instance_digest", *_VERSION, "m")]
    return keys.digest(json.dumps([*parts, draw_of(columns, seed), params], sort_keys=True))


def draw_of(columns: Mapping[str, Any], seed: int) -> str | None:
    return str(seed) if columns["environment_seed"] == PER_RUN else columns["environment_seed"]


@dataclass(frozen=True, eq=False)
class Bracketing:
    """A job whose seeds are the periods of one environment."""

    is_timed: ClassVar[bool] = False

    plugins: tuple[Plugin, ...]  # first, as in a `Setup`
    environment: Environment
    sequence: str
    seconds: float

    @property
    def kind(self) -> tuple[str, str]:
        return "the optimum", self.environment.instance.digest

    @property
    def steps(self) -> int:
        return self.environment.instance.size

    @property
    def memory_bytes(self) -> int:
        # Five matrices, of twice the cities if costs are one-way.
        matrices = 5 * 8 * (2 * self.steps) ** 2 if self.steps <= MOST_SOLVED else 0
        return self.environment.memory_bytes() + matrices

    @property
    def stamp(self) -> object:
        return self.sequence, self.seconds

    def run(self, period: int) -> dict[str, Any]:
        landscape, started = self.environment._reference(period), time.thread_time()
        tour, upper, lower = bracket(landscape, self.seconds)
        row = _bracket_row(landscape.digest, self.seconds, upper, lower)
        return row | {"tour": tour.astype(np.int32), "seconds": time.thread_time() - started}


class State(NamedTuple):
    setup: Bracketing
    seed: int  # the first period that meets it
    digest: str

    def describe(self) -> str:
        return f"{self.setup.environment.label}, period {self.seed}"

    def failure(self, _: str) -> None:
        return None


@dataclass
class States:
    """Each sequence's `digests`, a period at a time. States are `to_solve`, or `told` as rows.

    One with a best known solution is both.
    """

    seconds: float
    digests: dict[str, list[str]] = field(default_factory=dict)
    to_solve: dict[str, State] = field(default_factory=dict)
    told: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(self, setup: Setup, seed: int) -> None:
        """Take in the states of one replicate."""
        sequence = sequence_of(setup.columns, seed)
        digests = self.digests.setdefault(sequence, [])
        if len(digests) >= setup.periods:
            return
        environment, plugin = setup.environment_of(seed), setup.plugin_of("environment")
        job = Bracketing((plugin,) if plugin else (), environment, sequence, self.seconds)
        unchanged = (
            environment.instance.best_known and Landscape.of_instance(environment.instance).digest
        )
        for period in range(len(digests), setup.periods):
            digest, known = environment._reference(period).digest, _known(environment, period)
            if known is None:
                self.to_solve.setdefault(digest, State(job, period, digest))
                if digest == unchanged and (best := environment.instance.best_known):
                    self.told[digest] = _bracket_row(digest, 0.0, best, 0.0) | {
                        "key": f"{digest}:{best}:file"
                    }
            else:  # apart from what is solved, so that a false claim harms no other environment
                digest = keys.digest(f"{digest} {known!r}")
                self.told[digest] = _bracket_row(digest, 0.0, known, known)
            digests.append(digest)


def _known(environment: Environment, period: int) -> float | None:
    # Before environments had this method, a plug-in was free to use the name.
    known = environment.known_optimum(period) if callable(environment.known_optimum) else None
    if known is not None and not (isinstance(known, numbers.Real) and 0 <= known < math.inf):
        raise ProtocolError(
            f"environment {environment.name}, period {period}: known_optimum() gave {known!r}; "
            "it must give a cost, or None"
        )
    return None if known is None else float(known)


def _bracket_row(state: str, allowed: float, upper: float, lower: float) -> dict[str, Any]:
    key = f"{state}:{allowed}"
    return {"key": key, "state": state, "allowed": allowed, "upper": upper, "lower": lower}
