"""Numbers that may not mean what they say, whatever file or layout they came from."""

import numpy as np

from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import Floats, refusal, warn
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.words import axis_of

_MANY_ZEROS = 0.05  # of all costs
_SAMPLE = 200


def weighed(place: str, contents: Contents) -> Contents:
    """Mirror a triangle that is padded with zeros, and warn of numbers that are hardly costs."""
    if contents.rule != Rule.EXPLICIT:
        return contents
    size, facts, doubt = contents.values.shape[-1], dict.fromkeys(contents.facts), ""
    for costs in contents.values.reshape(-1, size, size):
        zeros = np.count_nonzero(costs == 0) - np.count_nonzero(costs.diagonal() == 0)
        are_many = zeros >= max(3, _MANY_ZEROS * size * (size - 1))
        if are_many and (side := _mirror(place, costs)):
            facts[f"mirrored into the zeros {side} the diagonal"] = None
        elif are_many and not doubt and _has_missing_roads(costs):
            share = f"{zeros:,} of {size * (size - 1):,} costs are 0, and tours will prefer them"
            doubt = f"{share}; if a zero stands for a missing road, give that a large cost"
        doubt = doubt or _odd_diagonal(costs, are_named=bool(contents.names))
    if doubt:
        warn(place, doubt)
    return contents._replace(facts=tuple(facts))


def sums_up(costs: Floats, city: int, others: slice) -> bool:
    """Say whether a row and its column hold the sums of the others, or their means."""
    inner, some = costs[others, others], slice(_SAMPLE)
    margins = np.r_[costs[others, city][some], costs[city, others][some]]
    sums = np.r_[np.nansum(inner[some], axis=1), np.nansum(inner[:, some], axis=0)]
    # Means pass for costs if all are alike, but then the corner would be like a city's too.
    may_be_means = costs[city, city] > 0 or (costs[city, city] and np.ptp(sums) > sums.max() / 50)
    is_hollow = not np.nansum(inner.diagonal())
    divisors = (1, len(inner), len(inner) - 1) if may_be_means and is_hollow else (1,)
    is_close = (np.allclose(margins, sums / d, rtol=0.005, atol=0.001) for d in divisors)
    return len(inner) > 2 and sums.max() > 0.05 and any(is_close)


def may_be_degrees(points: Floats) -> bool:
    reach = np.abs(points[:, :2]).max(axis=0)
    return bool(reach.min() <= 90 and reach.max() <= 180 and (points % 1).any())


def look_like_degrees(points: Floats) -> bool:
    """Degrees have many decimals, and unlike a plane's points lie far from 0 for their span."""
    points = points[:, :2]
    span, offset = np.ptp(points, axis=0).max(), np.abs(points).min(axis=0).max()
    are_fine = (np.abs(points - points.round(2)) > 1e-5).mean() > 0.5
    is_far = offset > max(2 * span, 1) or offset > max(span, 60)  # a region, or the USA
    return bool(may_be_degrees(points) and are_fine and is_far)


def warn_of_degrees(place: str, points: Floats, x: str | int, y: str | int, hints: Hints) -> None:
    """The cities in the columns `x` and `y` are taken as a plane."""
    if look_like_degrees(points):
        far_x, far_y = np.abs(points[:, :2]).max(axis=0) > 90
        east, north = (x, y) if far_x or (axis_of(str(x)) and not far_y) else (y, x)
        globe, plane = hints.override(latitude=north, longitude=east), hints.override(x=x, y=y)
        way_out = f"write {globe} (or the other way round), or for a plane {plane}"
        warn(place, f"the coordinates look like degrees, but are taken as x and y; {way_out}")


def _odd_diagonal(costs: Floats, *, are_named: bool) -> str:
    """Only the diagonal can show that a row is no city's, or that the columns have moved."""
    for city, others in ((len(costs) - 1, slice(-1)), (0, slice(1, None))):
        if np.isnan(costs[city, city]) and sums_up(costs, city, others):
            note = f"the costs of city {city + 1} seem to sum up the others, but it is kept"
            return f"{note}; remove totals and means, and give a city a 0 on the diagonal"
    if are_named or len(set(np.nan_to_num(costs.diagonal()))) == 1:
        return ""
    note = "the diagonal holds costs, as if a row were totals or a column had moved"
    return f"{note}; if the matrix is right, put 0 there"


def _mirror(place: str, costs: Floats) -> str:
    upper = ~np.tri(len(costs), dtype=bool)
    for half, side in ((upper, "above"), (upper.T, "below")):
        if not costs[half].any() and costs.T[half].astype(bool).mean() > 0.5:
            if len(set(np.nan_to_num(costs.diagonal()))) > 1:
                fault = f"every cost {side} the diagonal is 0, but the diagonal holds costs"
                raise refusal(place, fault, "in a triangle without its diagonal, leave them empty")
            costs[half] = costs.T[half]
            return side
    return ""


def _has_missing_roads(costs: Floats) -> bool:
    """Zeros are true between stops at one place, and in the whole row or column of an open end."""
    size, costs = len(costs), costs.copy()
    np.fill_diagonal(costs, 0)
    is_gap = (costs == 0) & costs.any(axis=0) & costs.any(axis=1, keepdims=True)
    np.fill_diagonal(is_gap, False)
    gaps = np.flatnonzero(is_gap)
    one, other = (costs[ends] for ends in np.divmod(gaps[:: len(gaps) // _SAMPLE + 1], size))
    are_apart = np.abs(one - other).sum(axis=1) > 0.1 * (one + other).sum(axis=1)
    return len(gaps) > 2 and len(gaps) * are_apart.mean() >= _MANY_ZEROS * size * (size - 1)
