"""The user's own cost matrices, such as travel times by hour, in a ring."""

import dataclasses
import hashlib
from typing import Any

import numpy as np

from antjam.core.environments.costs import Costs
from antjam.core.environments.environment import Environment
from antjam.core.environments.landscape import Landscape
from antjam.core.errors import InputError
from antjam.core.instances import Instance
from antjam.core.instances.distances import NO_POINTS, Geometry, Rule, frozen
from antjam.core.instances.readers.series import read_series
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
    files: tuple[str, ...] = parameter((), "a folder of matrices, a 3-D .npy, or a list of files")

    def __post_init__(self) -> None:
        self.files = self.declared()["files"].check("replay.files", self.files)
        if not self.files:
            raise InputError(
                "replay needs cost matrices; name a folder or a .npy file, as in "
                "params.replay.files=hours.npy"
            )
        self._title, matrices = read_series(self.files)
        self._matrices = frozen(matrices)
        # One answer for the whole ring, as trails outlive a change.
        self._symmetric = np.array_equal(matrices, matrices.mT)
        self._digest = f"{len(matrices)}x{hashlib.sha256(matrices.data).hexdigest()[:32]}"
        if self.instance is None:
            self.instance = Instance.from_costs(matrices[0], name=self._title)
        super().__post_init__()

    def validate(self) -> None:
        if (size := self._matrices.shape[1]) != self.instance.size:
            raise InputError(
                f"replay: the matrices of {self._title} have {size} cities, but the instance "
                f"{self.instance.label} has {self.instance.size}; leave out `instances`, or name "
                f"a file of these {size} cities"
            )

    def content(self) -> str:
        return self._digest

    def changed(self) -> dict[str, Any]:
        """Leave out the paths: the content is in the key, so moved files keep their results."""
        return {name: value for name, value in super().changed().items() if name != "files"}

    def memory_bytes(self) -> int:
        return super().memory_bytes() + self._matrices.nbytes

    def _labelled(self) -> dict[str, Any]:
        return {"files": self._title} | super()._labelled()

    def _landscape(self, period: int) -> Landscape:
        state = period % len(self._matrices)
        geometry = Geometry(int(Rule.EXPLICIT), NO_POINTS, frozen(self._matrices[state]))
        return Landscape(Costs(geometry, self._symmetric), (self.name, self._digest, state))
