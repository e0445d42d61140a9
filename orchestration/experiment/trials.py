"""Short trials of plug-ins before a grid: do they know its problem, count, and have its series?

Each is tried on its smallest instance. One that hangs or crashes is left to its runs.
"""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from difflib import get_close_matches
from typing import Any

from antjam.core.algorithms.algorithm import has_own_series, require_able
from antjam.core.budgets.counts import NotCountedError, refusal_of
from antjam.core.errors import InputError
from antjam.core.problems import PROBLEMS, PlainTour
from antjam.core.solve import series_of, solve
from antjam.orchestration.execution.sandbox import Sandbox
from antjam.orchestration.grid import Setup

_PATIENCE_SECONDS = 10  # compiling aside


def require_fit(setups: Sequence[Setup]) -> None:
    _require_problems([setup for setup in setups if setup.plugin_of("algorithm")])
    counted = (s for s in setups if s.f_unit == "evaluations" and s.plugin_of("algorithm"))
    with closing(_outcomes(_try_counting, counted)) as refusals:
        if refusal := next((one for one in refusals if isinstance(one, NotCountedError)), None):
            raise refusal
    _require_series([setup for setup in setups if setup.series])


def _require_problems(setups: Sequence[Setup]) -> None:
    """A plug-in that extends ours claims all problems, though its own code may not know them."""
    others = [setup for setup in setups if setup.problem != PlainTour.name]
    for setup in setups:
        require_able(setup.algorithm, setup.problem)
    with closing(_outcomes(_try_solving, others)) as faults:
        for setup, fault in zip(_smallest(others), faults, strict=True):
            if fault and not fault.startswith("TimeoutError"):
                raise InputError(
                    f"the algorithm {setup.algorithm.name} failed a trial with "
                    f"{PROBLEMS[setup.problem].noun}, so it may know only plain tours; "
                    f"docs/plugins.md says what differs. {fault}"
                )


def _require_series(setups: Sequence[Setup]) -> None:
    wanted = dict.fromkeys(name for setup in setups for name in setup.series)
    known = {name for setup in _smallest(setups) for name in series_of(setup.algorithm)}
    if wanted.keys() - known:
        for names in list(
            _outcomes(_try_series, (s for s in setups if has_own_series(s.algorithm)))
        ):
            known |= names if isinstance(names, set) else wanted.keys()
    for name in (name for name in wanted if name not in known):
        close = get_close_matches(name, known, n=1)
        hint = (
            f'did you mean "{close[0]}"?'
            if close
            else f"they have {', '.join(sorted(known)) or 'none'}."
        )
        remedy = "A plug-in gives its own from observe(), from the first iteration on"
        if name == "detections":
            remedy = "It needs detectors, as in params.saco.detectors=3"
        raise InputError(f'no algorithm of the grid has the series "{name}"; {hint} {remedy}')


def _smallest(setups: Iterable[Setup]) -> Iterable[Setup]:
    return {
        (id(s.algorithm), s.problem): s for s in sorted(setups, key=lambda s: -s.cities)
    }.values()


def _outcomes(
    trial: Callable[[Any, int], Any], setups: Iterable[Setup]
) -> Generator[Any, None, None]:
    with closing(Sandbox(trial)) as sandbox:
        for setup in _smallest(setups):
            yield sandbox.run(setup, 0, _PATIENCE_SECONDS)


def _try_solving(setup: Any, _: int) -> str | None:
    try:
        solve(setup.environment, setup.algorithm, f=2, iterations=6)
    except Exception as error:
        return setup.plugin_of("algorithm").explain(error)
    return None


def _try_counting(setup: Any, _: int) -> NotCountedError | None:
    return refusal_of(setup.algorithm, setup.environment)


def _try_series(setup: Any, _: int) -> set[str] | None:
    with suppress(Exception):
        return set(map(str, series_of(setup.algorithm, setup.environment)))
    return None
