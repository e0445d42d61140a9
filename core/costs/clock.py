"""Travel by the clock, after Ichoua, Gendreau and Potvin (2003).

A trip that crosses into the next slot does the rest of its way at that slot's pace. So leaving
later never arrives earlier.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.simd import item, rarely
from antjam.core.instances.distances import frozen
from antjam.core.instances.timetable import Timetable

ANYWHERE = -1  # as a column: a trip there takes no time

# The time since the departure, the slot, and what is left of that.
Moment = tuple[float, int, float]


class Clock(NamedTuple):
    """A timetable from one departure on. A trip from i to j is at `rows[i]` and `columns[j]`.

    So cities change their numbers without a copy of the times, and city 0 can end elsewhere.
    """

    times: NDArray[np.float64]
    lengths: NDArray[np.float64]  # of the slots
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    service: NDArray[np.float64]  # after reaching each city
    ring: float  # the length of all slots
    departure: Moment

    def reordered(self, cities: NDArray[np.int64]) -> "Clock":
        rows, columns, service = (frozen(own[cities]) for own in self[2:5])
        return self._replace(rows=rows, columns=columns, service=service)


def clock_of(
    timetable: Timetable,
    depart: float,
    rows: NDArray[np.int64],
    columns: NDArray[np.int64],
    service: NDArray[np.float64],
) -> Clock:
    edges = timetable.edges - timetable.edges[0]
    now = (depart - timetable.edges[0]) % edges[-1] % edges[-1]  # the first can round up to all
    slot = int(edges.searchsorted(now, "right")) - 1
    arrays = (frozen(np.array(own)) for own in (np.diff(edges), rows, columns, service))
    return Clock._make(
        [timetable.times, *arrays, float(edges[-1]), (0.0, slot, float(edges[slot + 1] - now))]
    )


@inlined
def drive(clock: Clock, i: int, j: int, now: Moment) -> Moment:
    """Return the moment of reaching `j`."""
    (elapsed, slot, left), size, column = now, clock.times.shape[1], item(clock.columns, j)
    if column == ANYWHERE:
        return now
    edge, share, slots = item(clock.rows, i) * size + column, 1.0, len(clock.lengths)
    whole, crossed = item(clock.times, slot * size * size + edge), 0
    while share * whole > left:
        elapsed, share = elapsed + left, max(share - left / whole, 0.0)
        slot, crossed = slot + 1 if slot + 1 < slots else 0, crossed + 1
        left, whole = item(clock.lengths, slot), item(clock.times, slot * size * size + edge)
        if rarely(crossed == slots + 1):  # a missing road could take 10^15 minutes
            each = 0.0
            for other in range(slots):
                each += item(clock.lengths, other) / item(clock.times, other * size * size + edge)
            elapsed, share = elapsed + np.floor(share / each) * clock.ring, share % each
    return elapsed + share * whole, slot, left - share * whole


@inlined
def stay(clock: Clock, j: int, now: Moment) -> Moment:
    """Return the moment of leaving `j`."""
    (elapsed, slot, left), service = now, item(clock.service, j)
    left -= service % clock.ring if rarely(service > clock.ring) else service
    while left <= 0:
        slot = slot + 1 if slot + 1 < len(clock.lengths) else 0
        left += item(clock.lengths, slot)
    return elapsed + service, slot, left


@part
def drive_round(clock: Clock, tour: NDArray[np.uint32], legs: NDArray[np.float64] | None) -> float:
    """Return the time from leaving city 0 to being back. Write the trips, if there are `legs`."""
    at, now = 0, clock.departure
    for step in range(len(tour)):
        at = at if tour[step] else step
    for _ in range(len(tour)):
        ahead = at + 1 if at + 1 < len(tour) else 0
        arrival = drive(clock, int64(tour[at]), int64(tour[ahead]), now)
        if legs is not None:
            legs[at] = arrival[0] - now[0]
        at, now = ahead, stay(clock, int64(tour[ahead]), arrival)
    return now[0]


def usual_times(clock: Clock) -> NDArray[np.float64]:
    """Return the mean times over the slots that a good round will meet, as a guide for searches."""
    _, slot, left = clock.departure
    ways = np.ix_(clock.rows, clock.columns)
    span = 1.3 * np.partition(clock.times[slot][ways], 1)[:, 1].sum() + clock.service.sum()
    shares = np.roll(clock.lengths, -slot)
    if span < clock.ring:
        ends = np.cumsum(np.append(left, shares[1:]))
        shares = np.diff(ends.clip(max=max(span, 1e-9 * left)), prepend=0)
    total = np.zeros(clock.times.shape[1:])
    for step in np.flatnonzero(shares):  # no BLAS, whose sums depend on the CPU
        total += shares[step] / shares.sum() * clock.times[(slot + step) % len(shares)]
    return total[ways] * (clock.columns != ANYWHERE)
