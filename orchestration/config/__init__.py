"""From overrides and YAML files to a checked `Config`."""

from antjam.orchestration.config.compose import load_config, load_multirun
from antjam.orchestration.config.schema import Config

__all__ = ["Config", "load_config", "load_multirun"]
