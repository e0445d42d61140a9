"""How each algorithm looks. Its colour follows from its label alone, so every report agrees."""

import colorsys
import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from antjam.core.algorithms import ALGORITHMS
from antjam.orchestration.grid.labels import AFTER_PARAMETERS

# For the built-in algorithms: Paul Tol's colours for colour-blind readers, and two greys.
# The first three differ in greyscale; beyond them the markers do that.
_COLOURS = (
    *("#DDAA33", "#BB5566", "#004488", "#44AA99", "#6699CC"),
    *("#EE7733", "#222222", "#AA4499", "#117733", "#999999"),
)
_MARKERS = "s^oDvP*X<>p"


class Look(NamedTuple):
    colour: str
    marker: str


def looks_of(labels: Iterable[str]) -> dict[str, Look]:
    """Any other label draws its colour from its text, and takes a marker that is still free."""
    ours = dict(zip(ALGORITHMS, map(Look, _COLOURS, _MARKERS), strict=False))
    labels = list(labels)
    looks = {label: ours[label] for label in labels if label in ours}
    for label in sorted(set(labels) - looks.keys()):
        # An edit keeps a plug-in's colour, unless both versions are shown.
        plain = re.sub(AFTER_PARAMETERS, "", label)
        is_alone = sum(other.startswith(f"{plain} ") for other in labels) + (plain in labels) == 1
        draw = zlib.crc32((plain if is_alone else label).encode(errors="replace"))
        taken = [look.marker for look in looks.values()]
        order = _MARKERS[draw % len(_MARKERS) :] + _MARKERS
        looks[label] = Look(_colour(draw), min(order, key=taken.count))
    return {label: looks[label] for label in labels}


def _colour(draw: int) -> str:
    hue, lightness = (draw >> 8) % 24 / 24, 0.3 + 0.12 * ((draw >> 16) % 3)
    return "#" + "".join(f"{round(255 * c):02X}" for c in colorsys.hls_to_rgb(hue, lightness, 0.6))
