"""`antjam route`: from a file to one route, by the planner. It needs no Ray, store or report."""

import shlex
import time
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache

from antjam.core.algorithms import ALGORITHMS, Algorithm, Memetic
from antjam.core.compiling.numba_internals import when_compiling
from antjam.core.errors import InputError
from antjam.core.instances.timetable import Timetable
from antjam.orchestration.provenance import available_cores
from antjam.orchestration.route.files import Output
from antjam.orchestration.route.printed import lines_of
from antjam.orchestration.route.reading import Question, read
from antjam.orchestration.route.search import Search
from antjam.orchestration.route.settings import settings_of
from antjam.orchestration.terminal import Messages, printable

_PROMPT = 0.4  # seconds
_MOST_WITHOUT_ANTS = 500  # their start saves nothing on so few stops, and takes long to compile


def plan_route(source: str, words: Sequence[str], messages: Messages) -> None:
    started, settings = time.monotonic(), settings_of(words)
    question = read(source, settings)
    algorithm = _algorithm(settings.algorithm, question.instance.size)
    if isinstance(question.stops, Timetable) and settings.depart is None:
        line = shlex.join(["antjam", "route", source, *words, "depart=08:00"])
        raise InputError(
            f"{source} has times for several slots of the day, so say when you leave:\n  {line}"
        )
    outputs = [Output(text, question) for text in settings.output]
    helpers = ExitStack()

    @cache
    def on_compiling() -> None:
        from antjam.orchestration.execution.precompile import compiling_ahead, for_memetic

        messages.say("Compiling the search. This takes about half a minute, and happens once.")
        if isinstance(algorithm, Memetic) and not question.instance.fleet:
            helpers.enter_context(compiling_ahead(for_memetic(available_cores())))

    with helpers, when_compiling(on_compiling):
        search = Search(question, algorithm, settings.seed)
        print(*map(printable, question.reading), sep="\n", flush=True)
        seconds = settings.seconds or _usual_seconds(question)
        # A large file takes long to read, and that comes off the search.
        is_warm = not on_compiling.cache_info().misses
        late = max(time.monotonic() - started - _PROMPT, 0) * is_warm
        route, on_the_mean = search.run(max(seconds - late, seconds / 2))
    for output in outputs:  # first, so that `antjam route … | head` costs no file
        output.write(route)
    print("", *map(printable, lines_of(route, question, on_the_mean)), sep="\n")
    if outputs:
        messages.say(f"Wrote {', '.join(settings.output)}")


def _usual_seconds(question: Question) -> float:
    is_plain = not (isinstance(question.stops, Timetable) or question.instance.fleet)
    return min(max(question.instance.size / (200 if is_plain else 50), 0.1), 10)


def _algorithm(name: str, size: int) -> Algorithm:
    if name == Memetic.name:
        return Memetic(construct=size > _MOST_WITHOUT_ANTS)
    if name in ALGORITHMS:
        return ALGORITHMS[name]()
    from antjam.orchestration.grid.variants import Family
    from antjam.orchestration.plugins import Plugin

    return Family.find_all([name], Algorithm, {}, Plugin.read, {})[0].cls()
