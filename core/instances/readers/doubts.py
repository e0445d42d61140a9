"""Numbers that may not mean what they say, whatever file or layout they came from."""

import numpy as np

from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import Floats, refusal, warn
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.words import axis_of

_MANY_ZEROS = 0.05  # of all costs
_SAMPLE = 200


def weighed(place: str, problem: Problem) -> Problem:
    """Mirror a triangle that is padded with zeros, and warn of zeros that are hardly costs."""
    if problem.rule != Rule.EXPLICIT:
        return problem
    size, facts, missing = problem.values.shape[-1], dict.fromkeys(problem.facts), 0
    for costs in problem.values.reshape(-1, size, size):
        zeros = np.count_nonzero(costs == 0) - np.count_nonzero(costs.diagonal() == 0)
        if zeros >= max(3, _MANY_ZEROS * size * (size - 1)):
            if side := _mirror(place, costs):
                facts[f"mirrored into the zeros {side} the diagonal"] = None
            elif not missing and _has_missing_roads(costs):
                missing = int(zeros)
    if missing:
        share = f"{missing:,} of {size * (size - 1):,} costs are 0, and tours will prefer them"
        warn(place, f"{share}; if a zero stands for a missing road, give that a large cost")
    return problem._replace(facts=tuple(facts))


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
