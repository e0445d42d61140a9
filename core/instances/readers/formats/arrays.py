"""Arrays saved by NumPy. Only plain numbers are read, so no pickle is ever loaded."""

import io
import math
import re
import warnings
import zipfile
import zlib
from dataclasses import replace

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import (
    MAX_VALUE,
    check_coordinates,
    check_costs,
    check_size,
    check_stack,
    in_array,
    quoted,
)
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import interpret
from antjam.core.instances.readers.table import Table

_TEXT = re.compile(rb"'descr': '[<>]U")


def read_npy(place: str, data: bytes, hints: Hints) -> Problem:
    """Read n x n costs, periods x n x n costs, or n x 2 coordinates."""
    array = _view(place, data)
    shape, facts = array.shape, (f"an array of {' x '.join(map(str, array.shape))}",)
    if array.ndim in (2, 3) and shape[-1] == shape[-2] and hints.allow("matrix"):
        costs = _checked_costs(place, array)
        periods = tuple(map(str, range(len(costs)))) if array.ndim == 3 else ()
        return Problem(Rule.EXPLICIT, costs if periods else costs[0], facts=facts, periods=periods)
    if array.ndim == 2 and (hints.layout or hints.columns.keys() - {"cost"}):
        return interpret(Table(place, lambda: map(np.ndarray.tolist, array)), hints)
    if array.ndim != 2 or shape[1] != 2 or hints.for_replay:
        raise InputError(
            f"{place}: the array has the shape {shape}; give n x n costs, n x 2 coordinates, or "
            "for environments=replay periods x n x n, with the periods first"
        )
    check_size(place, len(array), matrix=False)
    points = _as_floats(array)
    check_coordinates(points, in_array(place, points, "the city in row {0}"), degrees=False)
    return Problem(Rule.EXACT, points, facts=facts)


def read_npz(place: str, data: bytes, hints: Hints) -> Problem:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name.removesuffix(".npy"): name for name in archive.namelist()}
            texts = [n for n, f in files.items() if _TEXT.search(archive.open(f).read(40))]
            numbers = {name: file for name, file in files.items() if name not in texts}
            name, file = hints.chosen(place, numbers or files, "array", "cost")
            content = archive.read(file)
            labels = [_view(place, archive.read(files[text]), "iufU") for text in texts]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{place}: the .npz file is damaged ({error}); save it again") from None
    others = {role: column for role, column in hints.columns.items() if column != name}
    problem = read_npy(f"{place}, array {quoted(name)}", content, replace(hints, columns=others))
    names = [tuple(a.tolist()) for a in labels if a.shape == (problem.values.shape[-2],)]
    facts = (f"{quoted(name)}, {problem.facts[0]}", *problem.facts[1:])
    return problem._replace(facts=facts, names=names[0] if len(names) == 1 else problem.names)


def _checked_costs(place: str, array: NDArray[np.generic]) -> NDArray[np.float64]:
    size = array.shape[-1]
    check_size(place, size, matrix=True)
    check_stack(place, array.shape)
    stack = _as_floats(array).reshape(-1, size, size)
    suspects = ~((stack >= 0) & (stack <= MAX_VALUE)) & ~np.eye(size, dtype=bool)
    for period in np.flatnonzero(suspects.any(axis=(1, 2))):
        index = f"{period}, " if array.ndim == 3 else ""
        costs = stack[period]
        check_costs(costs, in_array(place, costs, f"the cost at [{index}{{0}}, {{1}}]"))
    return stack


def _as_floats(array: NDArray[np.generic]) -> NDArray[np.float64]:
    with np.errstate(all="ignore"):  # what overflows is refused by its place
        return array.astype(np.float64, order="C")


def _view(place: str, data: bytes, kinds: str = "iuf") -> NDArray[np.generic]:
    """Check the header against the length of the data before anything is allocated."""
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            if npy_format.read_magic(file) == (1, 0):
                shape, fortran, dtype = npy_format.read_array_header_1_0(file)
            else:
                shape, fortran, dtype = npy_format.read_array_header_2_0(file)
    except Exception as error:  # NumPy lets through whatever Python's own parser raises
        reason = quoted(str(error))
        raise InputError(f"{place}: the .npy header is damaged, {reason}; save it again") from None
    if dtype.kind not in kinds:
        kind = "pickled objects, which antjam never loads" if dtype.hasobject else f"{dtype} values"
        raise InputError(f"{place} holds {kind}; save an array of real numbers")
    expected, found = math.prod(shape) * dtype.itemsize, len(data) - file.tell()
    if expected != found or not found or min(shape, default=0) < 0 or len(shape) > 8:
        raise InputError(
            f"{place}: the shape {shape} needs {expected:,} bytes, and the file has {found:,}; "
            "save one whole array that is not empty"
        )
    values = np.frombuffer(data, dtype, offset=file.tell())
    return values.reshape(tuple(map(int, shape)), order="F" if fortran else "C")
