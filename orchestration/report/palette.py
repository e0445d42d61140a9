"""How each algorithm looks, the same in every figure and on the page."""

from typing import NamedTuple

# Paul Tol's colours for colour-blind readers, and two greys. The first three differ in greyscale;
# beyond them the markers do that. The lengths share no factor, so 110 looks are all different.
_COLOURS = (
    *("#DDAA33", "#BB5566", "#004488", "#44AA99", "#6699CC"),
    *("#EE7733", "#222222", "#AA4499", "#117733", "#999999"),
)
_MARKERS = "s^oDvP*X<>p"


class Look(NamedTuple):
    colour: str
    marker: str


def look_of(position: int) -> Look:
    return Look(_COLOURS[position % len(_COLOURS)], _MARKERS[position % len(_MARKERS)])
