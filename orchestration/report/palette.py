"""How each algorithm looks: a marker, and a colour that no reader confuses with another's."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms import ALGORITHMS

# For the built-in algorithms: Paul Tol's colours, and two greys. The first three differ in
# greyscale; beyond them the markers do that.
_USUAL = (
    *("#DDAA33", "#BB5566", "#004488", "#44AA99", "#6699CC", "#EE7733"),
    *("#222222", "#AA4499", "#117733", "#999999", "#33BBEE"),
)
# More of his, and those of Okabe and Ito.
OTHERS = (
    *("#0072B2", "#D55E00", "#009E73", "#56B4E9", "#CC79A7", "#E69F00", "#882255", "#332288"),
    *("#999933", "#CC3311", "#88CCEE", "#663333", "#666633", "#EE99AA", "#555555", "#5566EE"),
)
_MARKERS = "s^oDvP*X<>p"
_ENOUGH = 0.1  # in Oklab, where about 0.02 can just be seen

# From linear RGB to what is seen with all cones, and without the red, green or blue ones
# (Machado, Oliveira and Fernandes, 2009); and on to Oklab (Ottosson, 2020).
_SIGHTS = np.array(
    [
        np.eye(3),
        [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
        [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
        [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
    ]
)
_CONES = np.array([[0.412, 0.536, 0.051], [0.212, 0.681, 0.107], [0.088, 0.282, 0.630]])
_OKLAB = np.array([[0.210, 0.794, -0.004], [1.978, -2.429, 0.451], [0.026, 0.783, -0.809]])


class Look(NamedTuple):
    colour: str
    marker: str


def looks_of(labels: Iterable[str], given: Mapping[str, str] = {}) -> dict[str, Look]:
    """A built-in algorithm keeps its usual look, unless the colour is too near one that is taken.

    Any other gets the colour that is farthest from all those, so the first labels fare best.
    """
    labels = list(labels)
    usual = dict(zip(ALGORITHMS, map(Look, _USUAL, _MARKERS), strict=True))
    colours = {label: given[label] for label in labels if label in given}
    markers = {label: usual[label].marker for label in labels if label in usual}
    for label in (label for label in usual if label in markers and label not in given):
        if _room(usual[label].colour, colours.values()) >= _ENOUGH:
            colours[label] = usual[label].colour
    taken, used = Counter(colours.values()), Counter(markers.values())
    for label in labels:
        if label not in colours:
            colours[label] = max((*OTHERS, *_USUAL), key=lambda c: (-taken[c], _room(c, taken)))
            taken[colours[label]] += 1
        if label not in markers:
            markers[label] = min(_MARKERS, key=used.__getitem__)
            used[markers[label]] += 1
    return {label: Look(colours[label], markers[label]) for label in labels}


def _room(colour: str, others: Iterable[str]) -> float:
    return min((_distance(colour, other) for other in others), default=np.inf)


@cache
def _distance(first: str, second: str) -> float:
    """For the reader to whom they look most alike."""
    return float(np.linalg.norm(_as_seen(first) - _as_seen(second), axis=1).min())


@cache
def _as_seen(colour: str) -> NDArray[np.float64]:
    rgb = np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) / 255
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return np.cbrt((_SIGHTS @ linear).clip(0, 1) @ _CONES.T) @ _OKLAB.T
