"""The kinds of change. Each gives the costs of period p."""

from antjam.core.component import registry
from antjam.core.environments.cyclic_traffic import CyclicTraffic
from antjam.core.environments.dbgp import DBGP
from antjam.core.environments.departures import Departures
from antjam.core.environments.environment import Environment
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.node_changes import NodeChanges
from antjam.core.environments.random_traffic import RandomTraffic
from antjam.core.environments.replay import Replay
from antjam.core.environments.weight_changes import WeightChanges

ENVIRONMENTS: dict[str, type[Environment]] = registry(
    __name__,
    "cyclic_traffic",
    "random_traffic",
    "weight_changes",
    "node_changes",
    "dbgp",
    "replay",
    "departures",
)

__all__ = [
    "DBGP",
    "CyclicTraffic",
    "Departures",
    "Environment",
    "Landscape",
    "NodeChanges",
    "RandomTraffic",
    "Replay",
    "WeightChanges",
]
