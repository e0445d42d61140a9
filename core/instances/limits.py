"""The most that antjam takes, and the checks that every instance passes."""

import math
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError, InputWarning

MIN_CITIES = 3
MAX_CITIES = 100_000
MAX_MATRIX_CITIES = 5_000
MAX_TEXT_BYTES = 256 * 2**20  # of text or a workbook: on disk, and again unpacked
MAX_ARRAY_BYTES = 2**30  # likewise of arrays or Parquet, and of a replay's matrices as float64
MAX_CELLS = 2**25  # of a workbook
MAX_LINES = 2_000_000  # of a table that is read row by row; a sheet may export many empty ones
MAX_LINE_LENGTH = 2**20
MAX_VALUE = 1e15  # whole numbers stay exact in float64

Floats = NDArray[np.float64]
# Given an index into an array, says where its value stands and how it was written.
Locator = Callable[[int, int], tuple[str, str]]


def check_size(place: str, cities: int, *, matrix: bool) -> None:
    """Refuse too few cities, or more than the limit for a matrix or for coordinates."""
    if cities < MIN_CITIES:
        raise InputError(f"{place}: too few cities ({cities}); a tour needs at least {MIN_CITIES}")
    if cities > (MAX_MATRIX_CITIES if matrix else MAX_CITIES):
        raise too_many_cities(place, f"{cities:,} cities")


def too_many_cities(place: str, found: str) -> InputError:
    return InputError(
        f"{place}: {found} are too many; the limit is {MAX_CITIES:,} cities by coordinates and "
        f"{MAX_MATRIX_CITIES:,} by a cost matrix"
    )


def check_coordinates(points: Floats, locate: Locator, *, degrees: bool) -> None:
    """Refuse the first unusable coordinate. With `degrees`, rows are latitude and longitude."""
    if bad := _first(~(np.abs(points) <= MAX_VALUE)):
        place, text = locate(*bad)
        fault = f"has the coordinate {quoted(text)}" if text else "lacks a coordinate"
        size = f" of at most {MAX_VALUE:g}" if np.isfinite(points[bad]) else ", as in 12.5"
        raise InputError(f"{place} {fault}; coordinates must be finite numbers{size}")
    if degrees and (bad := _first((points < (-90, -180)) | (points > (90, 360)))):
        place, text = locate(*bad)
        axis, span = (("latitude", "-90 to 90"), ("longitude", "-180 to 360"))[bad[1]]
        raise InputError(
            f"{place} has the {axis} {quoted(text)}; it must be in degrees, from {span}. "
            "Are latitude and longitude swapped, or are these plain x and y?"
        )


def check_costs(costs: Floats, locate: Locator) -> None:
    """Refuse the first unusable cost. The diagonal may hold anything, as no tour uses it."""
    if costs.min() >= 0 and costs.max() <= MAX_VALUE:
        return
    unusable = ~((costs >= 0) & (costs <= MAX_VALUE))
    np.fill_diagonal(unusable, False)
    if bad := _first(unusable):
        raise unusable_cost(*locate(*bad), costs[bad])


def unusable_cost(place: str, text: str, value: float) -> InputError:
    if value < 0:
        return InputError(f"{place} is negative, {quoted(text)}; costs must be 0 or more")
    if math.isnan(value) and any(map(str.isdigit, text)):
        return InputError(
            f"{place} is {quoted(text)}; write all costs as plain numbers in one notation, "
            "such as 12.5, or all as h:mm:ss, such as 0:12:30"
        )
    return InputError(
        f"{place} is {quoted(text) if text else 'missing'}; costs must be finite numbers of "
        f"at most {MAX_VALUE:g}. Give a road that does not exist a large cost"
    )


def check_stack(place: str, shape: tuple[int, ...]) -> None:
    """Refuse matrices that together take too much memory."""
    if 8 * math.prod(shape) > MAX_ARRAY_BYTES:
        raise InputError(
            f"{place}: matrices of the shape {shape} take more than the limit of "
            f"{MAX_ARRAY_BYTES // 2**20:,} MiB as float64; use fewer periods or cities"
        )


def in_array(place: str, array: Floats, what: str) -> Locator:
    """Locate values by their index; `what` is a phrase with the fields {0} and {1}."""
    return lambda i, j: (f"{place}: {what.format(i, j)}", f"{array[i, j]:g}")


def refusal(place: object, fault: str, way_out: str) -> InputError:
    """Make the error that says where a file is wrong, how, and what to do."""
    return InputError(f"{place}: {fault}; {way_out}")


def warn(place: object, note: str) -> None:
    """Say that a file was read in the likelier of two ways."""
    warnings.warn(f"{place}: {note}", InputWarning, stacklevel=1)


def quoted(text: str) -> str:
    """Quote a piece of a file for a message: short, and without control characters."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:50])
    return f'"{shown}..."' if len(text) > 50 else f'"{shown}"'


def _first(mask: NDArray[np.bool_]) -> tuple[int, int] | None:
    return divmod(int(mask.argmax()), mask.shape[1]) if mask.any() else None
