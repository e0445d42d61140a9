"""TSPLIB's EDGE_WEIGHT_SECTION, in each of its formats."""

import math

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.limits import check_costs, check_size, quoted
from antjam.core.instances.readers.notation import decimal_mark, to_numbers
from antjam.core.instances.readers.tsplib.keywords import Entry

# Whether a triangle, read row by row, is the upper one, and whether it has the diagonal.
# One triangle by columns lists the same weights as the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_ROW": (False, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_COL": (False, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_COL": (False, True),
    "LOWER_DIAG_COL": (True, True),
}


def read_weights(place: str, entries: dict[str, Entry], size: int | None) -> NDArray[np.float64]:
    """Return the n x n costs. Without a DIMENSION, the number of weights gives n."""
    section = entries["EDGE_WEIGHT_SECTION"]
    chunks = list(section.chunks())
    found = sum(chunk.count("\n") + 1 for chunk in chunks)
    form = _format(place, entries.get("EDGE_WEIGHT_FORMAT"), size, found)
    if size is None:
        guess = math.isqrt(found if form == "FULL_MATRIX" else 2 * found)
        size = guess if _count(form, guess) >= found else guess + 1
        check_size(place, size, matrix=True)
    expected = _count(form, size)
    has_end_mark = found == expected + 1 and chunks[-1].rpartition("\n")[2] == "-1"
    if found != expected and not has_end_mark:
        raise InputError(
            f"{place}, line {section.line}: {form} needs {expected:,} weights for {size} cities, "
            f"but the section has {found:,}; check DIMENSION and EDGE_WEIGHT_FORMAT, and that "
            "the file is whole"
        )

    mark = decimal_mark(chunks, " ", lambda _: f"{place}, line {section.line}")
    listed = _listed(form, size)
    costs = np.zeros((size, size))
    costs[listed] = np.concatenate([to_numbers(chunk, mark) for chunk in chunks])[:expected]

    def locate(i: int, j: int) -> tuple[str, str]:
        line, text = section.field(int(listed.ravel()[: i * size + j].sum()))
        return f"{place}, line {line}: the weight from city {i + 1} to city {j + 1}", text

    check_costs(costs, locate)
    if form != "FULL_MATRIX":
        costs = np.where(listed, costs, costs.T)
        _check_diagonal(f"{place}, line {section.line}", form, costs)
    elif "TYPE" in entries and entries["TYPE"].word != "ATSP":
        np.fill_diagonal(costs, 0)
        if (differs := costs != costs.T).any():
            i, j = divmod(int(differs.argmax()), size)
            where, text = locate(i, j)
            raise InputError(
                f"{where} is {text}, but {costs[j, i]:g} the other way, though TYPE is TSP; "
                'write "TYPE : ATSP" if the costs are asymmetric'
            )
    return costs


def _format(place: str, entry: Entry | None, size: int | None, found: int) -> str:
    if entry is None:
        if size and found == size * size:
            return "FULL_MATRIX"
        raise InputError(
            f"{place}: EDGE_WEIGHT_FORMAT is missing, so the order of the weights is unknown; "
            'add a line such as "EDGE_WEIGHT_FORMAT : UPPER_ROW"'
        )
    if entry.word != "FULL_MATRIX" and entry.word not in _TRIANGLES:
        raise InputError(
            f"{place}, line {entry.line}: EDGE_WEIGHT_FORMAT {quoted(entry.word)} does not "
            f"describe explicit weights; choose from FULL_MATRIX, {', '.join(_TRIANGLES)}"
        )
    return entry.word


def _count(form: str, size: int) -> int:
    if form == "FULL_MATRIX":
        return size * size
    return size * (size + 1 if _TRIANGLES[form][1] else size - 1) // 2


def _listed(form: str, size: int) -> NDArray[np.bool_]:
    if form == "FULL_MATRIX":
        return np.ones((size, size), dtype=bool)
    upper, diagonal = _TRIANGLES[form]
    lower = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    return lower.T.copy() if upper else lower


def _check_diagonal(place: str, form: str, costs: NDArray[np.float64]) -> None:
    """Catch a format that names the wrong triangle: ordinary weights land on the diagonal."""
    diagonal = costs.diagonal().copy()
    np.fill_diagonal(costs, 0)
    ordinary = (diagonal > 0) & (diagonal <= costs.max())
    if ordinary.any() and (diagonal != diagonal[0]).any():
        city = int(ordinary.argmax())
        raise InputError(
            f"{place}: read as {form}, the weight from city {city + 1} to itself is "
            f"{diagonal[city]:g}; check EDGE_WEIGHT_FORMAT, or put 0 on the diagonal"
        )
