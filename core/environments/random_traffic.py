"""Traffic jams that never recur."""

from antjam.core.costs.costs import UNIFORM
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.traffic import TrafficEnvironment


class RandomTraffic(TrafficEnvironment):
    """Jams on a share m of the roads, drawn anew at every change.

    R is uniform in [F_L, F_U].
    """

    name = "random_traffic"

    def _landscape(self, period: int) -> Landscape:
        return self._state("random traffic", period, UNIFORM)
