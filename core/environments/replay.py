"""The user's own cost matrices, such as travel times by hour, in a ring."""

import dataclasses
import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from antjam.core.costs.costs import Costs
from antjam.core.environments.environment import Environment
from antjam.core.environments.landscape import Landscape
from antjam.core.errors import InputError
from antjam.core.instances import Instance
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import NO_POINTS, Geometry, Rule, frozen
from antjam.core.instances.matching import rows_of
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.series import read_series
from antjam.core.instances.readers.words import composed
from antjam.core.parameters import parameter


class Replay(Environment):
    """Your own cost matrices follow one another in a ring. `m` does not apply.

    The matrices are the costs, so the instance may be None. One that is given must have as many
    cities, and lends them its label and its map.
    """

    name = "replay"
    uses_m = False
    uses_seed = False
    brings_instance = True

    instance: Instance = dataclasses.field(default=None, kw_only=False, repr=False)  # type: ignore[assignment]
    files: tuple[str, ...] = parameter(
        (), "a folder of matrices, a list of files, or one with periods"
    )
    layout: str | None = parameter(None, "as cities.layout", choices=("matrix", "edges"))
    columns: dict[str, str | int] | None = parameter(None, "as cities.columns")

    def __post_init__(self) -> None:
        self.files = self.declared()["files"].check(f"{self.name}.files", self.files)
        if not self.files:
            raise InputError(
                f"{self.name} needs cost matrices; name a folder or a .npy file, as in "
                f"params.{self.name}.files=hours.npy"
            )
        hints = Hints.checked(self.layout, self.columns, for_replay=True)
        hints = dataclasses.replace(hints, shown_key=f"params.{self.name}")
        self._title, contents = read_series(self.files, hints)
        matrices = np.ascontiguousarray(contents.values)
        matrices += 0.0  # -0.0 becomes 0.0, so that equal values have one digest
        self._matrices, self.periods = frozen(matrices), contents.periods
        self.reading = contents.account(self._title)
        # One answer for the whole ring, as trails outlive a change.
        self._symmetric = np.array_equal(matrices, matrices.mT)
        self._digest = f"{len(matrices)}x{hashlib.sha256(matrices.data).hexdigest()[:32]}"
        if self.instance is None:
            first = Instance.from_costs(matrices[0], name=self._title)
            self.instance = dataclasses.replace(first, positions=contents.display)
        super().__post_init__()
        if contents.names and not self.instance.fleet:
            self.instance = _named(self.instance, contents.names)
        self._take(contents._replace(values=matrices))

    def validate(self) -> None:
        if (size := self._matrices.shape[1]) != self.instance.size:
            raise InputError(
                f"replay: the matrices of {self._title} have {size} cities, but the instance "
                f"{self.instance.label} has {self.instance.size}; leave out `instances`, or name "
                f"a file of these {size} cities"
            )

    def content(self) -> str:
        return self._digest

    def _take(self, contents: Contents) -> None:
        """With vehicles the instance has the demands and the depot, so the matrices follow it."""
        if self.instance.fleet:
            rows, how = rows_of(self.instance, contents, self._title)
            self.reading += f"; {how}"
            if rows != sorted(rows):
                self._matrices = frozen(np.ascontiguousarray(self._matrices[:, rows][:, :, rows]))
                self._extend_digest(rows)

    def _extend_digest(self, more: object) -> None:
        self._digest += f"-{hashlib.sha256(str(more).encode()).hexdigest()[:16]}"

    @classmethod
    def _identifying(cls, parameters: dict[str, Any]) -> dict[str, Any]:
        """Where the matrices came from plays no part, so that moved files keep their results."""
        sources = ("files", "layout", "columns") if "files" in parameters else ()
        return {name: value for name, value in parameters.items() if name not in sources}

    def memory_bytes(self) -> int:
        return super().memory_bytes() + self._matrices.nbytes

    def _labelled(self) -> dict[str, Any]:
        return {"files": self._title} | super()._labelled()

    def _landscape(self, period: int) -> Landscape:
        state = period % len(self._matrices)
        geometry = Geometry(int(Rule.EXPLICIT), NO_POINTS, frozen(self._matrices[state]))
        return Landscape(Costs(geometry, self._symmetric), (self.name, self._digest, state))


def _named(instance: Instance, names: Sequence[object]) -> Instance:
    """Give the cities the matrices' names. If the instance has the same, its map follows them."""
    place_of = {composed(name): city for city, name in enumerate(instance.names)}
    positions, own = instance.positions, list(map(composed, names))
    if positions is not None and place_of.keys() == set(own) and len(place_of) == len(own):
        positions = positions[[place_of[name] for name in own]]
    elif instance.given_names and all(str(name).isdecimal() for name in names):
        return instance  # ids say less than its own names
    return dataclasses.replace(instance, positions=positions, given_names=names)
