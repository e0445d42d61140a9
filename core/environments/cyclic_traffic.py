"""Traffic jams that recur in a ring (the paper's Section 2)."""

from antjam.core.costs.costs import UNIFORM
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.traffic import TrafficEnvironment
from antjam.core.parameters import parameter

_MODES = {"low": 0.0, "normal": 0.5, "high": 1.0, "uniform": UNIFORM}


class CyclicTraffic(TrafficEnvironment):
    """Jams on a share m of the roads. A few states of traffic come back in turn.

    R is triangular, with its mode at F_L, the middle or F_U for a low, normal or high state.
    """

    name = "cyclic_traffic"

    levels: tuple[str, ...] = parameter(
        ("low", "normal", "high", "normal"), "the states of the ring", choices=tuple(_MODES)
    )

    def _landscape(self, period: int) -> Landscape:
        state = period % len(self.levels)
        return self._state("cyclic traffic", state, _MODES[self.levels[state]])
