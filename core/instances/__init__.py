"""Instances and their readers."""

from antjam.core.instances.instance import Instance

__all__ = ["Instance"]
