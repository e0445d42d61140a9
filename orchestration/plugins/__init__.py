"""Users' algorithms and environments: their code is found, keyed, carried and loaded here."""

from antjam.orchestration.plugins.plugin import Plugin, is_plugin

__all__ = ["Plugin", "is_plugin"]
