"""The cities at the two ends of a list of edges, and the matrices that its rows fill."""

import re
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from antjam.core.instances.limits import MAX_MATRIX_CITIES, Floats, quoted, refusal
from antjam.core.instances.readers.notation import as_id, to_numbers
from antjam.core.instances.readers.order import in_time, is_plain, is_sure
from antjam.core.instances.readers.table import Column
from antjam.core.instances.readers.words import composed, folded

Cells = NDArray[np.intp]
_CACHED_ROWS = 2**15  # so many at a time stay in the CPU's cache


class Pairs:
    """Cities go by their ids; names go as the list brings them up, or if it is shuffled, sorted."""

    def __init__(self, starts: Column, ends: Column) -> None:
        starts, ends = _in_one_spelling(starts, ends)
        self.rows, self._columns = len(starts.codes), (starts, ends)
        both = len(set(starts.texts) & set(ends.texts))
        self.size = len({*starts.texts, *ends.texts})
        is_shared = 2 * both >= self.size - 1 and 3 <= self.size <= MAX_MATRIX_CITIES
        self._is_dense = is_shared and 4 * self.rows >= self.size * (self.size - 1)

    @cached_property
    def names(self) -> list[str]:
        starts, ends = self._columns
        names = list({*starts.texts, *ends.texts})
        ids = to_numbers("\n".join(names), ".")
        if not np.isnan(ids).any():
            return [name for _, name in sorted(zip(ids, names, strict=True))]
        for leading, other in ((starts, ends), (ends, starts)):
            listed, is_regular = leading.in_turn()
            if is_regular and not np.diff(leading.codes).all():
                # In half a list, one city never leads. It is the first or the last.
                first = other.texts[other.codes[0]]
                return list(dict.fromkeys([first] * (first not in listed) + listed + sorted(names)))
        return sorted(sorted(names), key=in_time(names))

    @cached_property
    def cells(self) -> Cells:
        """Each row's flat index in a matrix."""
        number = {name: city for city, name in enumerate(self.names)}
        starts, ends = (np.array([number[t] for t in column.texts]) for column in self._columns)
        cells = np.empty(self.rows, np.intp)
        for first in range(0, self.rows, _CACHED_ROWS):
            rows = slice(first, first + _CACHED_ROWS)
            leaving, reaching = (column.codes[rows] for column in self._columns)
            np.add((starts * self.size).take(leaving), ends.take(reaching), out=cells[rows])
        return cells

    @cached_property
    def listed(self) -> NDArray[np.bool_]:
        listed = np.zeros((self.size, self.size), bool)
        listed.ravel()[self.cells] = True
        return listed

    @property
    def loops(self) -> NDArray[np.bool_]:
        """Which rows lead from a city to itself."""
        return self.cells % (self.size + 1) == 0

    @property
    def are_most(self) -> bool:
        """Whether the rows list at least half of the pairs of their cities."""
        return self._is_dense and 4 * self.count >= self.size * (self.size - 1)

    @property
    def are_all(self) -> bool:
        return bool((self.listed | self.listed.T | np.eye(self.size, dtype=bool)).all())

    @cached_property
    def count(self) -> int:
        """The number of different pairs."""
        return int(np.count_nonzero(self.listed))

    def between(self, cell: int) -> str:
        start, end = divmod(int(cell) % self.size**2, self.size)
        return f"from {quoted(self.names[start])} to {quoted(self.names[end])}"


def _in_one_spelling(*columns: Column) -> list[Column]:
    """Join 7.0 with 7, and a name in two Unicode forms."""
    texts = {text for column in columns for text in column.texts}
    spelt = {text: as_id(composed(text) if composed(text) in texts else text) for text in texts}
    return [column.renamed([spelt[text] for text in column.texts]) for column in columns]


def periods_of(column: Column) -> tuple[list[str], Cells]:
    """Return the periods in order, and each row's. A list's own order counts, if it has one."""
    if all(re.fullmatch(r"\d\d:\d\d:00", text) for text in column.texts):
        column = column.renamed([text[:5] for text in column.texts])
    names, is_regular = column.in_turn()
    if is_plain(names) or ((not is_regular or names == sorted(names)) and is_sure(names)):
        names.sort(key=in_time(names))
    number = {name: at for at, name in enumerate(names)}
    return names, np.array([number.get(text, 0) for text in column.texts]).take(column.codes)


def mirrored(pairs: Pairs, stack: Floats, listed: NDArray[np.bool_], places: list[str]) -> Floats:
    """Complete the matrices of a list that gives each pair once. Refuse any other with gaps."""
    either, area = listed | listed.mT, pairs.size**2
    is_half = np.count_nonzero(listed & listed.mT) == len(places) * pairs.size
    if is_half and either.all():
        return stack + stack.mT
    spelt: dict[str, str] = {}
    for name in pairs.names:
        if (other := spelt.setdefault("".join(folded(name).split()), name)) != name:
            fault = f"{quoted(other)} and {quoted(name)} count as two cities, so edges are missing"
            raise refusal(places[0], fault, "spell each name one way, in letter case and spaces")
    cell = int((listed if either.all() else either).argmin())
    more = int((~either).sum() // 2 if is_half else (~listed).sum()) - 1
    raise refusal(
        places[cell // area],
        f"no edge {pairs.between(cell)}" + f", and {more:,} more are missing" * (more > 0),
        "list every pair of cities, all in one direction or all in both. Give a road that does not "
        "exist a large cost",
    )
