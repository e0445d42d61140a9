"""The science: instances, environments, algorithms, `solve` and the planner."""

from antjam.core.errors import InputError, ProtocolError
from antjam.core.instances import Instance, load_instance
from antjam.core.instances.timetable import Timetable
from antjam.core.measures import Measure
from antjam.core.parameters import parameter
from antjam.core.planner import Planner
from antjam.core.run import Run
from antjam.core.solve import solve
from antjam.core.trips import Route

__all__ = [
    "InputError",
    "Instance",
    "Measure",
    "Planner",
    "ProtocolError",
    "Route",
    "Run",
    "Timetable",
    "load_instance",
    "parameter",
    "solve",
]
