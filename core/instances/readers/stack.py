"""The costs of several periods, joined from files, sheets or arrays."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import check_stack, quoted
from antjam.core.instances.problem import Problem


def stacked(parts: Iterable[tuple[str, str, Problem]]) -> Problem:
    """Join the costs from several places, each with a name, as periods of the same cities."""
    stacks: list[NDArray[np.float64]] = []
    periods: list[str] = []
    facts: dict[str, None] = {}
    cities: Sequence[object] = ()
    display, first = None, ""
    for place, name, problem in parts:
        if problem.rule != Rule.EXPLICIT:
            raise InputError(f"{place} holds coordinates; give a square matrix of costs")
        size, first = problem.values.shape[-1], first or place
        stack = problem.values.reshape(-1, size, size)
        if stacks and size != (expected := stacks[0].shape[1]):
            raise InputError(
                f"{place} has {size} cities, but {first} has {expected}; "
                "all matrices must cover the same cities"
            )
        periods += [f"{name} {own}".strip() for own in problem.periods] or [name]
        check_stack(place, (len(periods), size, size))
        _clear_diagonals(place, stack)
        # TSPLIB's ids only count the cities.
        names = () if isinstance(problem.names, range) else problem.names
        cities = cities or names
        if names and names != cities:
            stack = _in_order(place, stack, names, cities)
        elif display is None:
            display = problem.display
        stacks.append(stack)
        facts |= dict.fromkeys(problem.facts)
    values = np.concatenate(stacks) if len(stacks) > 1 else stacks[0]
    return Problem(Rule.EXPLICIT, values, display, cities, tuple(facts), tuple(periods))


def _in_order(
    place: str, stack: NDArray[np.float64], names: Sequence[object], cities: Sequence[object]
) -> NDArray[np.float64]:
    """Bring a file's cities into the order of the first file that names them."""
    row_of = {name: row for row, name in enumerate(names)}
    strange = set(names).symmetric_difference(cities)
    if strange or len(row_of) < len(names):
        example = f", such as {quoted(min(map(str, strange)))}" if strange else ""
        raise InputError(
            f"{place} and the files before it differ in their cities{example}; "
            "give the same cities the same names in every file"
        )
    order = [row_of[city] for city in cities]
    return stack[:, order][:, :, order]


def _clear_diagonals(place: str, stack: NDArray[np.float64]) -> None:
    cities = np.arange(stack.shape[1])
    stack[:, cities, cities] = 0
    if not (has_costs := stack.any(axis=(1, 2))).all():
        place = f"{place}, matrix [{has_costs.argmin()}]" if len(stack) > 1 else place
        raise InputError(f"{place}: every cost is 0; fill in this period, or remove it")
