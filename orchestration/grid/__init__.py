"""From a configuration to keyed replicates. Workers import this, so it stays light."""

from antjam.orchestration.grid.replicate import Replicate, Setup

__all__ = ["Replicate", "Setup"]
