"""Instances and their readers."""

from antjam.core.instances.instance import Instance
from antjam.core.instances.load import BUNDLED, load_instance

__all__ = ["BUNDLED", "Instance", "load_instance"]
