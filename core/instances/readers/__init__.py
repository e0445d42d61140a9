"""Readers of instance files. A file's content picks the reader, so any name will do."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers import npy, tsplib
from antjam.core.instances.readers.coordinates import read_coordinates
from antjam.core.instances.readers.files import read_file
from antjam.core.instances.readers.matrix import read_if_matrix, read_matrix
from antjam.core.instances.readers.table import Table


def read_problem(path: Path) -> Problem:
    """Read the coordinates or the costs of one instance."""
    place, content = str(path), read_file(path)
    if isinstance(content, bytes):
        return npy.read_instance(place, content)
    if tsplib.is_tsplib(content):
        return tsplib.read_tsplib(place, content)
    if path.name.lower().removesuffix(".gz").endswith((".tsp", ".atsp")):
        raise InputError(
            f"{place}: no TSPLIB keywords, such as EDGE_WEIGHT_TYPE and NODE_COORD_SECTION; "
            "add them, or name a plain table of numbers .csv"
        )
    table = Table(place, content)
    costs = read_if_matrix(table)
    return read_coordinates(table) if costs is None else Problem(Rule.EXPLICIT, costs)


def read_matrices(path: Path) -> tuple[NDArray[np.float64], list[str]]:
    """Read a file's cost matrices as periods x n x n, and its names of cities, if any."""
    place, content = str(path), read_file(path)
    if isinstance(content, bytes):
        return npy.read_matrices(place, content), []
    if not tsplib.is_tsplib(content):
        costs, names = read_matrix(Table(place, content))
        return costs[np.newaxis], names
    problem = tsplib.read_tsplib(place, content)
    if problem.rule != Rule.EXPLICIT:
        raise InputError(f"{place} holds coordinates; give a square matrix of costs")
    return problem.values[np.newaxis], []
