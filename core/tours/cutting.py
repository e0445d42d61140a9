"""From an order of customers to routes that fit into the vehicles."""

from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.simd import item, store
from antjam.core.instances.fleet import Fleet
from antjam.core.tours.operations import Tour


@part
def cut(fleet: Fleet, row: Tour) -> bool:
    """Go back to the depot wherever the next customer does not fit, and tell whether one did not.

    Empty routes are dropped, and so are numbers that are no city's.
    """
    size, first = len(fleet.demands), len(row)
    if len(row) != 2 * size:
        raise ValueError("with vehicles, a tour must be a row as long as colony.best")
    following = 0
    for at in range(len(row) - 1, -1, -1):  # to the row's end, so that it can grow from its start
        city = item(row, at)
        if city < size and (city or following):
            first, following = first - 1, city
            store(row, first, city)
    length, load, is_new, is_cut = 0, 0.0, True, False
    for at in range(first, len(row)):
        city = item(row, at)
        load += item(fleet.demands, city)
        if city and (is_new or load > fleet.limit):
            if length >= at:
                raise ValueError("a tour has a customer twice")
            is_cut |= not is_new
            store(row, length, 0)
            length, load = length + 1, item(fleet.demands, city)
        store(row, length, city)
        length, is_new = length + (city != 0), city == 0
    for at in range(length, len(row)):
        store(row, at, 0)
    return is_cut


@inlined
def gather(row: Tour, size: int) -> int:
    """Take the depots out, which leaves the customers at the front. Return their number."""
    count = 0
    for at in range(len(row)):
        city = item(row, at)
        store(row, at, 0)
        store(row, count, city if city < size else 0)
        count += 0 < city < size
    return count
