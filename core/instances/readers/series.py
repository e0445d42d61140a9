"""A series of cost matrices, from files, folders and patterns."""

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import MAX_ARRAY_BYTES, quoted
from antjam.core.instances.readers import read_matrices
from antjam.core.instances.readers.files import name_of

_MATRIX_FILE = re.compile(r"[^.~].*\.(csv|tsv|npy|a?tsp|txt|dat)(\.gz)?", re.IGNORECASE)
_NOTES = re.compile(r"(readme|licen[cs]e|notes?)\b", re.IGNORECASE)


def read_series(sources: Sequence[str]) -> tuple[str, NDArray[np.float64]]:
    """Return a short name, and periods x n x n costs with 0 on their diagonals."""
    paths = [path for source in sources for path in _files_of(source)]
    stacks: list[NDArray[np.float64]] = []
    cities: list[str] = []
    held = 0
    for path in paths:
        stack, names = read_matrices(path)
        size = stack.shape[1]
        if stacks and size != (expected := stacks[0].shape[1]):
            raise InputError(
                f"{path} has {size} cities, but {paths[0]} has {expected}; "
                "all matrices must cover the same cities"
            )
        if (held := held + stack.nbytes) > MAX_ARRAY_BYTES:
            raise InputError(
                f"{path}: with it the matrices take more than the limit of "
                f"{MAX_ARRAY_BYTES // 2**20:,} MiB as float64; use fewer periods or cities"
            )
        _clear_diagonals(path, stack)
        cities = cities or names
        stacks.append(_in_order(path, stack, names, cities) if names and names != cities else stack)
    matrices = np.ascontiguousarray(np.concatenate(stacks) if len(stacks) > 1 else stacks[0])
    matrices += 0.0  # -0.0 becomes 0.0, so that equal values have one digest
    return _title(sources, paths), matrices


def _files_of(source: str) -> list[Path]:
    text = os.path.expanduser(source)  # noqa: PTH111 (Path's raises on an unknown user)
    if os.path.isdir(text):  # noqa: PTH112 (Path's raises on a name that is too long)
        found = [path for path in _matches(f"{glob.escape(text)}/*") if _is_data(path)]
        if not found:
            raise InputError(f"{source} holds no .csv, .tsv, .npy or TSPLIB file of costs")
        return found
    return [Path(text)] if os.path.lexists(text) else _matches(text) or [Path(text)]


def _matches(pattern: str) -> list[Path]:
    """List files in natural order, which puts hour_2 before hour_10."""
    found = [] if "\0" in pattern else glob.glob(pattern)  # noqa: PTH207 (it may be absolute)
    return [Path(name) for name in sorted(found, key=lambda name: (_natural(name), name))]


def _natural(name: str) -> list[str | int]:
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]


def _is_data(path: Path) -> bool:
    """Pass over hidden files, Excel's locks and notes."""
    return bool(_MATRIX_FILE.fullmatch(path.name)) and not _NOTES.match(path.name)


def _in_order(
    path: Path, stack: NDArray[np.float64], names: list[str], cities: list[str]
) -> NDArray[np.float64]:
    """Bring a file's cities into the order of the first file that names them."""
    row_of = {name: row for row, name in enumerate(names)}
    strange = set(names).symmetric_difference(cities)
    if strange or len(row_of) < len(names):
        example = f", such as {quoted(min(strange))}" if strange else ""
        raise InputError(
            f"{path} and the files before it differ in their cities{example}; "
            "give the same cities the same names in every file"
        )
    order = [row_of[city] for city in cities]
    return stack[:, order][:, :, order]


def _clear_diagonals(path: Path, stack: NDArray[np.float64]) -> None:
    cities = np.arange(stack.shape[1])
    stack[:, cities, cities] = 0
    if not (has_costs := stack.any(axis=(1, 2))).all():
        place = f"{path}, matrix [{has_costs.argmin()}]" if len(stack) > 1 else path
        raise InputError(f"{place}: every cost is 0; fill in this period, or remove it")


def _title(sources: Sequence[str], paths: list[Path]) -> str:
    if len(paths) == 1:
        return name_of(paths[0])
    if len(sources) == 1:
        return name_of(paths[0].parent.resolve())
    return f"{name_of(paths[0])}..{name_of(paths[-1])}"
