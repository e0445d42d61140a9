"""The science: instances, environments, algorithms and `solve`. It needs NumPy and numba only."""

from antjam.core.errors import InputError, ProtocolError
from antjam.core.instances import Instance, load_instance
from antjam.core.parameters import parameter
from antjam.core.run import Run
from antjam.core.solve import solve

__all__ = ["InputError", "Instance", "ProtocolError", "Run", "load_instance", "parameter", "solve"]
