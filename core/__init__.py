"""The science."""

from antjam.core.errors import InputError
from antjam.core.instances import Instance

__all__ = ["InputError", "Instance"]
