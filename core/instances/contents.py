"""What a reader finds in a file, and its way to the arrays of an instance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import NO_POINTS, Geometry, Rule, from_points, frozen
from antjam.core.instances.fleet import Demands

METRICS = {"euc_2d": Rule.EUC, "exact": Rule.EXACT}
_ROUNDED = (Rule.EUC, Rule.CEIL, Rule.ATT, Rule.MAN, Rule.MAX)


_DISTANCES = {
    Rule.EXACT: "straight lines",
    Rule.EUC: "straight lines, rounded",
    Rule.GREAT_CIRCLE: "great circle, km",
}


class NoTableError(InputError):
    """The file is sound, but holds something other than what was asked for."""


class Contents(NamedTuple):
    """Checked `values`: coordinates, or for `Rule.EXPLICIT` costs and perhaps `display` points.

    `facts` say how the file was understood. With `periods`, the values are a matrix for each.
    `measure` is the file's name for its costs, and `unit` what that says of them. Only a file for
    vehicles has a `capacity`. `service` is a further column, if one was asked for.
    """

    rule: Rule
    values: NDArray[np.float64]
    display: NDArray[np.float64] | None = None
    names: Sequence[object] = ()
    facts: tuple[str, ...] = ()
    periods: tuple[str, ...] = ()
    measure: str = ""
    demands: Demands | None = None
    capacity: float | None = None
    depot: int = 0
    service: Demands | None = None
    unit: str = ""
    is_on_globe: bool = False  # the `display` points are longitudes and latitudes

    @property
    def size(self) -> int:
        return self.values.shape[1 if self.periods else 0]

    def account(self, file: str) -> str:
        """Say in a line what was understood."""
        last = [fact for fact in self.facts if fact.endswith(" skipped")]
        facts = [fact for fact in self.facts if fact not in last]
        if periods := self.periods:
            shown = periods if len(periods) <= 50 else (*periods[:48], "…", periods[-1])
            facts.append(f"{len(periods):,} periods: {', '.join(shown)}")
        if self.rule in _DISTANCES:
            facts.append(_DISTANCES[self.rule])
        return "; ".join([f"{file}: {self.size:,} cities", *facts, *last])

    def only(self, cities: NDArray[np.int64]) -> "Contents":
        """Keep these cities, in this order. If unnamed ones move, their old numbers name them."""
        has_moved = not np.array_equal(cities, np.arange(len(cities)))
        if len(cities) == self.size and not has_moved:
            return self
        values = self.values[np.ix_(cities, cities) if self.rule == Rule.EXPLICIT else cities]
        display = None if self.display is None else self.display[cities]
        names = self.names[: len(cities)]
        if has_moved:
            names = tuple(self.names[city] if self.names else city for city in cities.tolist())
        facts = (*self.facts, *[f"the first of {self.size:,}"] * (len(cities) < self.size))
        return Contents(self.rule, values, display, names, facts)

    def measured_by(self, place: str, metric: str) -> "Contents":
        """Replace the file's rule by one of `METRICS`."""
        if self.rule == Rule.GREAT_CIRCLE and metric == "exact":
            return self
        if self.rule == Rule.EXPLICIT:
            holds = "costs"
        elif self.rule == Rule.GREAT_CIRCLE:
            holds = "latitudes and longitudes"
        elif metric == "euc_2d" and self.values.shape[1] == 3:
            holds = "3-D coordinates"
        else:
            return self._replace(rule=METRICS[metric])
        raise InputError(
            f"{place}: cities.metric={metric} needs x and y, but this instance holds {holds}; "
            "use cities.metric=null"
        )

    def prepared(self, place: str) -> tuple[Geometry, NDArray[np.float64] | None]:
        """Return the geometry and the positions on a map, unless the distances are meaningless."""
        # -0.0 becomes 0.0, so that equal values have one digest.
        values = np.add(self.values, 0.0, order="C")
        if self.rule == Rule.EXPLICIT:
            np.fill_diagonal(values, 0.0)
            geometry, positions = Geometry(int(self.rule), NO_POINTS, frozen(values)), self.display
            if not geometry.matrix.any():
                raise InputError(f"{place}: every cost is 0, so all tours are alike")
        else:
            _check_extent(place, values, self.rule)
            geometry = from_points(values, self.rule)
            positions = values[:, ::-1] if self.rule in (Rule.GEO, Rule.GREAT_CIRCLE) else values
        return geometry, None if positions is None else frozen(positions[:, :2].copy())


def _check_extent(place: str, points: NDArray[np.float64], rule: Rule) -> None:
    extent = np.ptp(points, axis=0).max()
    if extent == 0:
        raise InputError(f"{place}: all cities lie on one point, so all tours are alike")
    if rule in _ROUNDED and extent <= 1 and (points % 1).any():
        raise InputError(
            f"{place}: the coordinates span only {extent:.3g}, and rounding distances to whole "
            "numbers would leave nothing of them; use cities.metric=exact, or scale them up"
        )
