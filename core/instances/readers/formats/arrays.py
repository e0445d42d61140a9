"""Arrays saved by NumPy. Only plain numbers are read, so no pickle is ever loaded."""

import io
import math
import re
import warnings
import zipfile
import zlib

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances import limits
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.readers.doubts import warn_of_degrees
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.table import Part, Table

_TEXT = re.compile(rb"'descr': '[<>]U")


def read_npy(place: str, data: bytes, hints: Hints) -> list[Part]:
    """Read n x n costs, periods x n x n costs, or n x 2 coordinates."""
    array = _view(place, data)
    shape, facts = array.shape, [f"an array of {' x '.join(map(str, array.shape))}"]
    if array.ndim in (2, 3) and shape[-1] == shape[-2] and hints.allow("matrix"):
        return [Part(place, _costs(place, array), facts)]
    if array.ndim == 2 and (hints.layout or hints.columns.keys() - {"cost"}):
        return [Part(place, Table(place, lambda: map(np.ndarray.tolist, array)), facts)]
    if array.ndim != 2 or shape[1] != 2 or hints.for_replay:
        way_out = "give n x n costs, n x 2 coordinates, or periods x n x n, with the periods first"
        raise limits.refusal(place, f"the array has the shape {shape}", way_out)
    limits.check_size(place, len(array), matrix=False)
    points = _as_floats(array)
    locate = limits.in_array(place, points, "the city in row {0}")
    limits.check_coordinates(points, locate, degrees=False)
    warn_of_degrees(place, points, 1, 2, hints)
    return [Part(place, Contents(Rule.EXACT, points), facts)]


def read_npz(place: str, data: bytes, hints: Hints) -> list[Part]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name.removesuffix(".npy"): name for name in archive.namelist()}
            texts = [n for n, f in files.items() if _TEXT.search(archive.open(f).read(40))]
            numbers = [name for name in files if name not in texts]
            name = hints.chosen(place, numbers or files, "array", "cost")
            content = archive.read(files[name])
            labels = [_view(place, archive.read(files[text]), "iufU") for text in texts]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{place}: the .npz file is damaged ({error}); save it again") from None
    (part,) = read_npy(f"{place}, array {limits.quoted(name)}", content, hints)
    names = [tuple(array.tolist()) for array in labels if array.ndim == 1]
    facts = [f"{limits.quoted(name)}, {part.facts[0]}"]
    return [part._replace(facts=facts, name=name, names=names)]


def _costs(place: str, array: NDArray[np.generic]) -> Contents:
    limits.check_size(place, size := array.shape[-1], matrix=True)
    limits.check_stack(place, array.shape)
    values = _as_floats(array)
    for period, costs in enumerate(values.reshape(-1, size, size)):
        index = f"{period}, " * (array.ndim == 3) + "{0}, {1}"
        limits.check_costs(costs, limits.in_array(place, costs, f"the cost at [{index}]"))
    periods = tuple(map(str, range(len(array)))) if array.ndim == 3 else ()
    return Contents(Rule.EXPLICIT, values, periods=periods)


def _as_floats(array: NDArray[np.generic]) -> limits.Floats:
    with np.errstate(all="ignore"):  # what overflows is refused by its place
        return array.astype(np.float64, order="C")


def _view(place: str, data: bytes, kinds: str = "iuf") -> NDArray[np.generic]:
    """Check the header against the length of the data before anything is allocated."""
    file = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_old = npy_format.read_magic(file) == (1, 0)
            read = npy_format.read_array_header_1_0 if is_old else npy_format.read_array_header_2_0
            shape, fortran, dtype = read(file)
    except Exception as error:  # NumPy lets through whatever Python's own parser raises
        reason = limits.quoted(str(error))
        raise InputError(f"{place}: the .npy header is damaged, {reason}; save it again") from None
    if dtype.kind not in kinds:
        kind = "pickled objects, which antjam never loads" if dtype.hasobject else f"{dtype} values"
        raise InputError(f"{place} holds {kind}; save an array of real numbers")
    expected, found = math.prod(shape) * dtype.itemsize, len(data) - file.tell()
    if expected != found or not found or min(shape, default=0) < 0 or len(shape) > 8:
        fault = f"the shape {shape} needs {expected:,} bytes, and the file has {found:,}"
        raise limits.refusal(place, fault, "save one whole array that is not empty")
    values = np.frombuffer(data, dtype, offset=file.tell())
    return values.reshape(tuple(map(int, shape)), order="F" if fortran else "C")
