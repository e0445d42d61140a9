"""The protocol of environments."""

import copy
import dataclasses
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from antjam.core.component import Component
from antjam.core.draws import some_of
from antjam.core.environments.landscape import Landscape
from antjam.core.errors import InputError, ProtocolError
from antjam.core.instances import Instance
from antjam.core.parameters import Parameter
from antjam.core.problems import PLAIN_TOUR, PlainTour, Problem, problem_of

_MAGNITUDE = Parameter(0.0, (float,), bounds={"at_least": 0, "at_most": 1})
SEED = Parameter(0, (int,), bounds={"at_least": 0, "at_most": 2**63 - 1})


class Environment(Component):
    """How an instance changes: a pure function of instance, parameters, `m`, `seed` and period.

    Your own subclass defines `costs(period)`. Set `uses_m` or `uses_seed` to False if it has no
    magnitude or draws nothing, and the grid runs it once for all their values.
    """

    uses_m: ClassVar[bool] = True
    uses_seed: ClassVar[bool] = True
    _not_parameters = ("instance", "m", "seed")

    instance: Instance = dataclasses.field(kw_only=False, repr=False)
    m: float = 0.0
    seed: int = 0

    def __post_init__(self) -> None:
        if not isinstance(self.instance, Instance):
            raise InputError(
                f"{self.name} got {self.instance!r} as its instance; make one with load_instance"
            )
        self.m, self.seed = _MAGNITUDE.check("m", self.m), SEED.check("seed", self.seed)
        super().__post_init__()

    def costs(self, period: int) -> NDArray[np.float64]:
        """Return the n x n costs of a period, counted from 0."""
        return self._landscape(period).matrix().copy()

    def landscape(self, period: int) -> Landscape:
        """Return what an algorithm sees of a period."""
        build = self._own_landscape if self._has_own_costs() else self._landscape
        return self._with_problem(build(period), period)

    def positions(self, period: int) -> NDArray[np.float64] | None:
        """Return where the cities are, if they are not where the instance has them."""
        return None

    def known_optimum(self, period: int) -> float | None:
        """Return the cost of a period's optimal tour, if that is known without solving."""
        return None

    def _reference(self, period: int) -> Landscape:
        """Return a landscape with this period's optimum, and the same one for as many as may be."""
        return self._posed(period)

    def _posed(self, period: int) -> Landscape:
        """A plug-in's own `landscape` may know only the costs."""
        return self._with_problem(self.landscape(period), period)

    def _with_problem(self, landscape: Landscape, period: int) -> Landscape:
        has_it = landscape.problem is not PLAIN_TOUR or self._kind is PlainTour
        return landscape if has_it else landscape.posing(self._problem(period))

    @property
    def _kind(self) -> type[Problem]:
        return type(problem_of(self.instance))

    def _problem(self, period: int) -> Problem:
        """Say what a solution is. Its kind is the same in every period."""
        return problem_of(self.instance)

    def _some_customers(self, share: float, key: int) -> NDArray[np.int64]:
        """Draw a share of the cities that a change may move."""
        depots = problem_of(self.instance).depots
        return some_of(self.instance.size - depots, share, key) + depots

    @property
    def static(self) -> bool:
        """Whether nothing ever changes, so that a run is one long period."""
        return self.uses_m and self.m == 0 and not self._has_own_costs()

    def reseeded(self, seed: int) -> Self:
        """Return the same environment with another draw of the changes."""
        other = copy.copy(self)
        other.seed = SEED.check("seed", seed)
        return other

    def memory_bytes(self) -> int:
        """Estimate the memory that a run needs for costs and trails."""
        size = self.instance.size
        matrices = 4 * 8 * size**2 if self._has_own_costs() else 0
        return 4096 * size + self.instance.geometry.matrix.nbytes + matrices

    def _for_a_run(self) -> Self:
        own = super()._for_a_run()
        own.m, own.seed = _MAGNITUDE.check("m", self.m), SEED.check("seed", self.seed)
        return own

    def _landscape(self, period: int) -> Landscape:
        """Build a period without a matrix, as our own environments do."""
        raise ProtocolError(f"environment {self.name} has no method costs(self, period)")

    def _labelled(self) -> dict[str, Any]:
        return self.changed() | ({"seed": self.seed} if self.seed and self.uses_seed else {})

    def _has_own_costs(self) -> bool:
        return type(self).costs is not Environment.costs

    def _own_landscape(self, period: int) -> Landscape:
        size, place = self.instance.size, f"environment {self.name}, period {period}"
        matrix = np.asarray(self.costs(period))
        if matrix.shape != (size, size) or matrix.dtype.kind not in "fiu":
            raise ProtocolError(
                f"{place}: costs() gave an array of {matrix.dtype} and shape {matrix.shape}; "
                f"it must give {size} x {size} numbers"
            )
        try:
            return Landscape.of_matrix(matrix)
        except InputError as error:
            raise ProtocolError(f"{place}: {error}") from None
