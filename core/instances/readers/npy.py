"""Arrays saved by NumPy. Only plain numbers are read, so no pickle is ever loaded."""

import io
import math
import warnings

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import (
    MAX_ARRAY_BYTES,
    MAX_VALUE,
    check_coordinates,
    check_costs,
    check_size,
    in_array,
    quoted,
)
from antjam.core.instances.problem import Problem


def read_instance(place: str, data: bytes) -> Problem:
    """Read n x n costs, or n x 2 coordinates."""
    array = _view(place, data)
    if array.ndim != 2 or array.shape[1] not in (2, len(array)):
        raise InputError(
            f"{place}: the array has the shape {array.shape}; an instance is a square matrix of "
            "costs or n x 2 coordinates, and a stack of matrices is for environments=replay"
        )
    if array.shape[1] == len(array):
        return Problem(Rule.EXPLICIT, _checked_costs(place, array)[0])
    check_size(place, len(array), matrix=False)
    points = _as_floats(array)
    check_coordinates(points, in_array(place, points, "the city in row {0}"), degrees=False)
    return Problem(Rule.EXACT, points)


def read_matrices(place: str, data: bytes) -> NDArray[np.float64]:
    """Read periods x n x n costs, or a single matrix."""
    array = _view(place, data)
    if array.ndim not in (2, 3) or array.shape[-1] != array.shape[-2] or not len(array):
        raise InputError(
            f"{place}: the array has the shape {array.shape}; it must be periods x n x n, "
            "with the periods first"
        )
    return _checked_costs(place, array)


def _checked_costs(place: str, array: NDArray[np.generic]) -> NDArray[np.float64]:
    size = array.shape[-1]
    check_size(place, size, matrix=True)
    if array.size * 8 > MAX_ARRAY_BYTES:
        raise InputError(
            f"{place}: the shape {array.shape} takes more than the limit of "
            f"{MAX_ARRAY_BYTES // 2**20:,} MiB as float64; use fewer periods or cities"
        )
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


def _view(place: str, data: bytes) -> NDArray[np.generic]:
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
    if dtype.kind not in "iuf":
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
