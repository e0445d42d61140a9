"""TSPLIB's EDGE_WEIGHT_SECTION, in each of its formats."""

import math

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances.limits import Floats, check_costs, check_size, quoted, refusal
from antjam.core.instances.readers.notation import decimal_mark, to_numbers
from antjam.core.instances.readers.tsplib.keywords import Entry

_FORMATS = ["FULL_MATRIX", "UPPER_ROW", "LOWER_ROW", "UPPER_DIAG_ROW", "LOWER_DIAG_ROW"]
_FORMATS += [form.replace("ROW", "COL") for form in _FORMATS[1:]]


def read_weights(place: str, entries: dict[str, Entry], size: int | None) -> Floats:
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
        fault = f"{form} needs {expected:,} weights for {size} cities, but there are {found:,}"
        raise refusal(section.at, fault, "check DIMENSION, EDGE_WEIGHT_FORMAT and the file's end")

    mark = decimal_mark(chunks, " ", lambda _: section.at)
    listed = np.tri(size, k=size if form == "FULL_MATRIX" else ("DIAG" in form) - 1, dtype=bool)
    # One triangle by columns lists the same weights as the other by rows.
    listed = listed.T.copy() if ("UPPER" in form) == ("ROW" in form) else listed
    costs = np.zeros((size, size))
    costs[listed] = np.concatenate([to_numbers(chunk, mark) for chunk in chunks])[:expected]

    def locate(i: int, j: int) -> tuple[str, str]:
        line, text = section.field(int(listed.ravel()[: i * size + j].sum()))
        return f"{place}, line {line}: the weight from city {i + 1} to city {j + 1}", text

    check_costs(costs, locate)
    if form != "FULL_MATRIX":
        costs = np.where(listed, costs, costs.T)
        _check_diagonal(section.at, form, costs)
    elif "TYPE" in entries and entries["TYPE"].word in ("TSP", "STSP"):
        np.fill_diagonal(costs, 0)
        if (differs := costs != costs.T).any():
            i, j = divmod(int(differs.argmax()), size)
            where, text = locate(i, j)
            fault = f"{where} is {text}, but {costs[j, i]:g} the other way, though TYPE is TSP"
            raise InputError(f'{fault}; write "TYPE : ATSP" if the costs are asymmetric')
    return costs


def _format(place: str, entry: Entry | None, size: int | None, found: int) -> str:
    if entry is None:
        if size and found == size * size:
            return "FULL_MATRIX"
        fault = "EDGE_WEIGHT_FORMAT is missing, so the order of the weights is unknown"
        raise refusal(place, fault, 'add a line such as "EDGE_WEIGHT_FORMAT : UPPER_ROW"')
    if entry.word not in _FORMATS:
        fault = f"EDGE_WEIGHT_FORMAT {quoted(entry.word)} does not describe explicit weights"
        raise refusal(entry.at, fault, f"choose from {', '.join(_FORMATS)}")
    return entry.word


def _count(form: str, size: int) -> int:
    return size**2 if form == "FULL_MATRIX" else math.comb(size + ("DIAG" in form), 2)


def _check_diagonal(place: str, form: str, costs: Floats) -> None:
    """Catch a format that names the wrong triangle: ordinary weights land on the diagonal."""
    diagonal = costs.diagonal().copy()
    np.fill_diagonal(costs, 0)
    ordinary = (diagonal > 0) & (diagonal <= costs.max())
    if ordinary.any() and (diagonal != diagonal[0]).any():
        city = int(ordinary.argmax())
        fault = f"read as {form}, the weight from city {city + 1} to itself is {diagonal[city]:g}"
        raise refusal(place, fault, "check EDGE_WEIGHT_FORMAT, or put 0 on the diagonal")
