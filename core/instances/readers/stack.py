"""The costs of several periods, joined from files, sheets or arrays."""

from collections.abc import Iterable, Sequence

import numpy as np

from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule
from antjam.core.instances.limits import Floats, check_stack, quoted
from antjam.core.instances.readers.words import composed, words_of


def stacked(parts: Iterable[tuple[str, str, Contents]]) -> Contents:
    """Join the costs from several places, each with a name, as periods of the same cities."""
    stacks: list[Floats] = []
    periods: list[str] = []
    facts: dict[str, None] = {}
    cities: Sequence[object] = ()
    display, first, units, is_on_globe = None, "", set[str](), False
    measures: dict[frozenset[str], str] = {}
    for place, name, contents in parts:
        if contents.rule != Rule.EXPLICIT:
            raise InputError(f"{place} holds coordinates; give a square matrix of costs")
        size, first = contents.values.shape[-1], first or place
        stack = contents.values.reshape(-1, size, size)
        if stacks and size != (expected := stacks[0].shape[1]):
            fault = f"{place} has {size} cities, but {first} has {expected}"
            raise InputError(f"{fault}; all matrices must cover the same cities")
        periods += [f"{name} {own}".strip() for own in contents.periods] or [name]
        check_stack(place, (len(periods), size, size))
        _clear_diagonals(place, stack)
        if own := frozenset(words_of(contents.measure)) - {*words_of(name)}:
            measures.setdefault(own, f"{place} has the costs {quoted(contents.measure)}")
        if len(measures) > 1:
            raise InputError(f"{', but '.join(measures.values())}; give all one measure and name")
        # TSPLIB's ids only count the cities, and its map is only a drawing.
        is_tsplib = isinstance(contents.names, range)
        names, order = () if is_tsplib else contents.names, None
        if names and cities:
            order = None if names == cities else _by_names(place, names, cities)
        elif not (is_tsplib or display is None or contents.display is None):
            order = _by_places(place, contents.display, display)
        if order is None:
            cities, display = cities or names, contents.display if display is None else display
        else:
            stack = stack[:, order][:, :, order]
        stacks.append(stack)
        units, is_on_globe = units | {contents.unit} - {""}, is_on_globe or contents.is_on_globe
        facts |= dict.fromkeys(contents.facts)
    values = np.concatenate(stacks) if len(stacks) > 1 else stacks[0]
    return Contents(
        Rule.EXPLICIT,
        values,
        display,
        cities,
        tuple(facts),
        tuple(periods),
        unit=" and ".join(sorted(units)),
        is_on_globe=is_on_globe,
    )


def _by_names(place: str, names: Sequence[object], cities: Sequence[object]) -> list[int]:
    """Bring a file's cities into the order of the first file that names them."""
    row_of = {composed(name): row for row, name in enumerate(names)}
    strange = row_of.keys() ^ set(map(composed, cities))
    if strange or len(row_of) < len(names):
        example = f", such as {quoted(min(strange))}" if strange else ""
        fault = f"{place} and the files before it differ in their cities{example}"
        raise InputError(f"{fault}; give the same cities the same names in every file")
    return [row_of[composed(city)] for city in cities]


def _by_places(place: str, own: Floats, first: Floats) -> list[int] | None:
    """Match each city to the nearest, as a service may snap it to another road at another hour."""
    if np.array_equal(own, first):
        return None
    order = [int(np.abs(own - point).sum(axis=1).argmin()) for point in first]
    if len(set(order)) < len(order) or np.abs(own[order] - first).max() > 0.01:  # degrees
        raise InputError(f"{place} has other places than the files before it; ask for the same")
    return order


def _clear_diagonals(place: str, stack: Floats) -> None:
    cities = np.arange(stack.shape[1])
    stack[:, cities, cities] = 0
    if not (has_costs := stack.any(axis=(1, 2))).all():
        place = f"{place}, matrix [{has_costs.argmin()}]" if len(stack) > 1 else place
        raise InputError(f"{place}: every cost is 0; fill in this period, or remove it")
