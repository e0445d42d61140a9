"""Which row of a file of costs belongs to which stop of a table."""

from collections import Counter

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.instance import Instance
from antjam.core.instances.limits import quoted, refusal
from antjam.core.instances.readers.words import composed


def rows_of(stops: Instance, costs: Contents, title: str) -> tuple[list[int], str]:
    """Return each stop's row in the matrices, and say how they were matched."""
    if not (costs.names and stops.given_names):
        if costs.size != stops.size:
            fault = f"it has {costs.size} cities, but {stops.label} has {stops.size} stops"
            raise refusal(title, fault, "give both the same, or name the stops in both")
        return stops.rows.tolist(), "matched to the stops by their order"
    known, own = Counter(map(composed, costs.names)), Counter(map(composed, stops.names))
    for name in (name for name in own if (own[name], known[name]) != (1, 1)):
        raise InputError(
            f"the stop {quoted(name)} of {stops.label} is not one city of {title}. Give the stops "
            "the same names in both, or choose the table's column of them, as with "
            "'cities.columns={name: id}'"
        )
    row_of = {composed(name): row for row, name in enumerate(costs.names)}
    return [row_of[name] for name in own], "matched to the stops by name"
