"""A tour whose moves take a time that does not grow with n, and can be taken back at once.

The cities lie in a base array, and the tour is spliced from a short list of its stretches, each
forward or backward. A move only cuts and reorders that list. When the list has grown long, it is
written out as the new base. A place counts along the tour, and an index along the base.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import bits, item, load16, lowest_bit, store
from antjam.core.tours.operations import Tour, copy_tour

# Beyond so many stretches, a search among them costs more than writing the tour out.
MOST_STRETCHES = 40

# The rows of the table. The first two say it all, and each mark has two rows for a copy of them.
FIRST, LAST, HIGH, SPAN, SIGN, START, CHAIN, KICK = 0, 1, 2, 3, 4, 5, 6, 8
COUNT = -1  # the column with the number of stretches


class Splice(NamedTuple):
    """`state` has the edges `looked_up`, and whether the mark KICK `is_aside`, in `aside`."""

    base: Tour
    index_of: NDArray[np.uint32]  # each city, in the base
    table: NDArray[np.int32]
    spare: Tour
    aside: Tour
    state: Record


def new_splice(size: int, cuts: int) -> Splice:
    """Leave room for so many `cuts` between two calls of `tidy`."""
    base, index, spare, aside = np.zeros((4, size), np.uint32)
    table = np.zeros((KICK + 2, MOST_STRETCHES + cuts + 24), np.int32)
    return Splice(base, index, table, spare, aside, record(looked_up=0, is_aside=True))


@part
def set_tour(splice: Splice, tour: Tour) -> None:
    copy_tour(tour, splice.base)
    for index in range(len(tour)):
        store(splice.index_of, item(tour, index), index)
    table = splice.table
    table[FIRST, 0], table[LAST, 0], table[FIRST, COUNT] = 0, len(tour) - 1, 1
    _derive(table, int64(0))


@part
def write_tour(splice: Splice, row: int, tour: Tour) -> None:
    """Write out the tour as it is, if `row` is FIRST, or as it was at a mark."""
    place = 0
    for stretch in range(splice.table[row, COUNT]):
        first, last = int64(splice.table[row, stretch]), int64(splice.table[row + 1, stretch])
        for step in range(last - first + 1):
            store(tour, place + step, item(splice.base, first + step))
        for step in range(first - last + 1):
            store(tour, place + step, item(splice.base, first - step))
        place += abs(last - first) + 1


@inlined
def locate(splice: Splice, city: int) -> tuple[int, int]:
    """Return a city's place and its stretch."""
    table, index, width = splice.table, int64(item(splice.index_of, city)), splice.table.shape[1]
    start, found = int64(-16), int64(0)
    while not found:  # lanes have no sign, so one comparison tests both ends
        start += 16
        below_high = load16(table, HIGH * width + start) - index
        found = bits(below_high <= load16(table, SPAN * width + start))
    stretch = start + lowest_bit(found)
    return item(table, START * width + stretch) + abs(index - item(table, stretch)), stretch


@inlined
def next_to(splice: Splice, place: int, stretch: int, way: int) -> int:
    """Return the city after a place if `way` is 1, or the one before if it is -1."""
    table, width = splice.table, splice.table.shape[1]
    offset = place + way - item(table, START * width + stretch)
    if 0 <= offset <= item(table, SPAN * width + stretch):
        index = item(table, stretch) + offset * item(table, SIGN * width + stretch)
    else:
        stretch = wrapped(stretch + way, item(table, width - 1))
        index = item(table, (way < 0) * width + stretch)
    return int64(item(splice.base, index))


@inlined
def beside(splice: Splice, city: int, way: int) -> int:
    place, stretch = locate(splice, city)
    return next_to(splice, place, stretch, way)


@inlined
def city_at(splice: Splice, place: int) -> int:
    return next_to(splice, place, _stretch_at(splice.table, place), 0)


@inlined
def wrapped(position: int, size: int) -> int:
    """Bring a position that is less than a lap off back onto the tour."""
    return position + size * ((position < 0) - (position >= size))


@part
def flip(splice: Splice, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d, which point the same way, by a-c and b-d."""
    is_forward = beside(splice, a, 1) == b
    one = locate(splice, b if is_forward else a)[0]
    other = locate(splice, d if is_forward else c)[0]
    first = _cut(splice.table, min(one, other))
    _turn(splice.table, first, _cut(splice.table, max(one, other)))
    _derive(splice.table, first)


@part
def reorder(splice: Splice, a: int, b: int, c: int, d: int) -> None:
    """Cut before these rising places, and turn the pieces A B C between them into C B A.

    Each keeps its direction, and may be empty.
    """
    table = splice.table
    a, b, c, d = _cut(table, a), _cut(table, b), _cut(table, c), _cut(table, d)
    _turn(table, a, b)
    _turn(table, b, c)
    _turn(table, c, d)
    _turn(table, a, d)
    _derive(table, a)


@inlined
def mark(splice: Splice, row: int) -> None:
    """Remember the tour, at CHAIN until the next `tidy`, or at KICK."""
    _copy_rows(splice.table, FIRST, row)
    splice.state.is_aside &= row != KICK


@part
def go_back(splice: Splice, row: int) -> None:
    if row == KICK and splice.state.is_aside:
        set_tour(splice, splice.aside)
    else:
        _copy_rows(splice.table, row, int64(FIRST))
        _derive(splice.table, int64(0))


@part
def tidy(splice: Splice, most: int) -> None:
    """Join stretches that follow on in the base, and make a new base if over `most` are left."""
    table, count = splice.table, 1
    for stretch in range(1, table[FIRST, COUNT]):
        if abs(table[FIRST, stretch] - table[LAST, count - 1]) != 1:
            table[FIRST, count], count = table[FIRST, stretch], count + 1
        table[LAST, count - 1] = table[LAST, stretch]
    table[FIRST, COUNT] = count
    _derive(table, int64(0))
    if count > most:
        if not splice.state.is_aside:
            write_tour(splice, int64(KICK), splice.aside)
            splice.state.is_aside = True
        write_tour(splice, int64(FIRST), splice.spare)
        set_tour(splice, splice.spare)


@inlined
def _stretch_at(table: NDArray[np.int32], place: int) -> int:
    start, found = int64(-16), int64(0)
    while not found:
        start += 16
        found = bits(load16(table, START * table.shape[1] + start) > place)
    return start + lowest_bit(found) - 1


@part
def _cut(table: NDArray[np.int32], place: int) -> int:
    """Let a stretch start at this place, and return it."""
    stretch, count, width = _stretch_at(table, place), table[FIRST, COUNT], table.shape[1]
    offset = place - table[START, stretch]
    if not offset:
        return stretch
    for row in range(START + 1):
        for chunk in range((count - stretch) >> 4, -1, -1):
            start = row * width + stretch + 16 * chunk
            store(table, start + 1, load16(table, start))
    table[FIRST, stretch + 1] += offset * table[SIGN, stretch]
    table[LAST, stretch] = table[FIRST, stretch + 1] - table[SIGN, stretch]
    table[START, stretch + 1], table[FIRST, COUNT] = place, count + 1
    _measure(table, stretch)
    _measure(table, stretch + 1)
    return stretch + 1


@inlined
def _turn(table: NDArray[np.int32], first: int, end: int) -> None:
    lasts = table.shape[1] + first + end - 1
    for stretch in range(first, end):
        own, other = item(table, stretch), item(table, lasts - stretch)
        store(table, stretch, other)
        store(table, lasts - stretch, own)


@inlined
def _derive(table: NDArray[np.int32], first: int) -> None:
    """Fill the other rows from a stretch on."""
    starts = START * table.shape[1]
    place = int64(item(table, starts + first))
    for stretch in range(first, table[FIRST, COUNT]):
        place += _measure(table, stretch) + 1
        store(table, starts + stretch + 1, place)


@inlined
def _measure(table: NDArray[np.int32], stretch: int) -> int:
    width = table.shape[1]
    first, last = int64(item(table, stretch)), int64(item(table, width + stretch))
    store(table, HIGH * width + stretch, max(first, last))
    store(table, SPAN * width + stretch, abs(last - first))
    store(table, SIGN * width + stretch, 1 if last >= first else -1)
    return abs(last - first)


@inlined
def _copy_rows(table: NDArray[np.int32], source: int, target: int) -> None:
    width, count = table.shape[1], table[source, COUNT]
    for start in range(0, count, 16):
        store(table, target * width + start, load16(table, source * width + start))
        store(table, (target + 1) * width + start, load16(table, (source + 1) * width + start))
    table[target, COUNT] = count
