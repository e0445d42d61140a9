"""What the environments with traffic jams share."""

from antjam.core.compiling.fingerprint import is_ours
from antjam.core.costs.costs import Costs, Traffic
from antjam.core.costs.neighbours import cheapest_neighbours
from antjam.core.draws import key_of
from antjam.core.environments.cache import PREPARED
from antjam.core.environments.environment import Environment
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.load import proven_optimum
from antjam.core.parameters import parameter

# Enough to hold a city's 20 cheapest neighbours when three edges in four are jammed.
NEARBY = 128
MOST_WITH_NEARBY = 1100  # beyond that, listing them takes longer than it saves


class TrafficEnvironment(Environment):
    """Cost is C = D * F. An edge is jammed with probability m; then F = 1 + R, else F = 1."""

    lower: float = parameter(0.0, "F_L, the least R of a jammed edge", at_least=0)
    upper: float = parameter(5.0, "F_U, the greatest R of a jammed edge", at_least=0, at_most=1e9)
    both_directions: bool = parameter(True, "on a symmetric instance, both directions share F")

    def validate(self) -> None:
        self._require_at_most("lower", "upper")

    def known_optimum(self, period: int) -> float | None:
        return proven_optimum(self.instance) if self.static and is_ours(type(self)) else None

    def _state(self, purpose: str, state: int, mode: float) -> Landscape:
        instance = self.instance
        plain = Costs(instance.geometry, instance.symmetric)
        nearby = plain.nearby
        if self.m and instance.size <= MOST_WITH_NEARBY:
            nearby = PREPARED.get(instance.digest, lambda: cheapest_neighbours(plain, NEARBY).city)
        traffic = Traffic(key_of(purpose, self.seed, state), self.m, self.lower, self.upper, mode)
        symmetric = instance.symmetric and (self.both_directions or self.m == 0)
        costs = Costs(instance.geometry, symmetric, traffic, nearby)
        return Landscape(costs, key=(instance.digest, symmetric, traffic))
