"""The kinds of change. Each gives the costs of period p."""

from antjam.core.environments.cyclic_traffic import CyclicTraffic
from antjam.core.environments.environment import Environment
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.node_changes import NodeChanges
from antjam.core.environments.random_traffic import RandomTraffic
from antjam.core.environments.replay import Replay
from antjam.core.environments.weight_changes import WeightChanges

ENVIRONMENTS: dict[str, type[Environment]] = {
    environment.name: environment
    for environment in (CyclicTraffic, RandomTraffic, WeightChanges, NodeChanges, Replay)
}

__all__ = [
    "CyclicTraffic",
    "Environment",
    "Landscape",
    "NodeChanges",
    "RandomTraffic",
    "Replay",
    "WeightChanges",
]
