"""A route in the terminal."""

from collections.abc import Iterator

from antjam.core import Route
from antjam.core.instances.readers.slots import shown
from antjam.core.instances.timetable import PER_MINUTE, Timetable
from antjam.orchestration.route.reading import Question
from antjam.orchestration.terminal import count, in_columns


def lines_of(route: Route, question: Question, on_the_mean: Route | None) -> Iterator[str]:
    has_service = (route.leave > route.arrive).any()
    by_the_clock = question.terms["depart"] is not None

    def when(moment: float) -> str:
        return shown(round(moment / PER_MINUTE[question.unit])) if by_the_clock else _number(moment)

    headings = ["", "stop", "arrive" if question.has_times else "so far", "leave", "to the next"]
    for number, way in enumerate(route._ways):
        rows = [
            [
                at,
                route.names[step],
                when(route.arrive[step]),
                when(route.leave[step]),
                _number(route.legs[step]),
            ]
            for at, step in enumerate(way)
        ]
        rows[0][2], rows[-1][4] = "" if has_service else rows[0][2], ""
        if not route.is_open:
            rows[-1][2:4] = when(route.leave[way[-2]] + route.legs[way[-2]]), ""
        if route.loads:
            yield f"Vehicle {number + 1} carries {route.loads[number]:,.10g}:"
        kept = [column for column in range(5) if column != 3 or has_service]
        yield from in_columns([headings[c] for c in kept], ([row[c] for c in kept] for row in rows))
        yield ""

    total = f"Total: {total_of(route, question)}"
    if has_service:
        total += f", of which {_number((route.leave - route.arrive).sum())} are service"
    yield total + (f", with {count(len(route.loads), 'vehicle')}" if route.loads else "")
    if on_the_mean and isinstance(question.stops, Timetable):
        more = 100 * (on_the_mean.cost / route.cost - 1) if route.cost else 0
        yield (
            f"A plan on the mean of the {len(question.stops.times):,} matrices, driven under the "
            f"clock, takes {_number(on_the_mean.cost)} {question.unit}: {more:z.1f}% more."
        )


def total_of(route: Route, question: Question) -> str:
    return f"{_number(route.cost)} {question.unit}".removesuffix(" distances")


def _number(value: float) -> str:
    """Two decimals, or more for a small number."""
    return f"{value:.3g}" if abs(value) < 1 else f"{value:.2f}".rstrip("0").rstrip(".")
