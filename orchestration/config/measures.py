"""Our measures by name, and a user's from its file."""

import math
import numbers
import re
import reprlib
import sys
from types import FrameType

import numpy as np

from antjam.core import measures
from antjam.core.errors import InputError
from antjam.core.measures import Measure
from antjam.core.run import Run
from antjam.orchestration.plugins import Plugin

# Within the analysis, this keeps the name of a user's measure apart from all other columns.
OWN = "own:"


def built_in(within: float = 0) -> dict[str, Measure]:
    """`within` is the percentage that counts as recovered."""
    ours = [
        *(measures.OfflinePerformance(), measures.BestBeforeChange()),
        *(measures.Robustness(), measures.Diversity()),
        *(measures.OfflineError(), measures.RelativeError()),
        *(measures.ErrorBeforeChange(), measures.RelativeErrorAtMost()),
        *(measures.MissedChanges(), measures.RecoveryTime(within), measures.NotRecovered(within)),
    ]
    return {measure.name: measure for measure in ours}


MEASURES = built_in()
STORED = [name for name, one in MEASURES.items() if isinstance(one, measures.Stored)]
ERRORS = [name for name, one in MEASURES.items() if one.needs_optima]
RECOVERY = [name for name, one in MEASURES.items() if isinstance(one, measures.RecoveryTime)]

_TAKEN = {
    *("instance", "environment", "f", "f_unit", "m", "iterations", "algorithm", "setup", "runs"),
    *("std", "ci_low", "ci_high", "seconds", "rank", "failed", "note", *MEASURES),
}


class OwnMeasure(Measure):
    """A user's measure, whose faults become messages with their line."""

    def __init__(self, path: str) -> None:
        self.plugin = Plugin.read(path)  # first, so that unpickling loads it before its class
        kind = self.plugin.component(Measure)
        try:
            self._theirs = theirs = kind()
        except Exception as error:
            raise InputError(self.plugin.explain(error)) from error
        name, series = theirs.name, theirs.needs_series
        if not (isinstance(name, str) and re.fullmatch(r"[^\W\d]\w*", name)):
            raise InputError(f"{path}: name is {name!r}; it may have only letters, digits and _")
        if re.sub(r"_(std|ci_low|ci_high)$", "", name) in _TAKEN:
            raise InputError(
                f'{path}: "{name}" is a column of summary.csv already; give the class another '
                f'name, as with name = "my_{name}"'
            )
        series = [series] if isinstance(series, str) else series
        if not (isinstance(series, list | tuple) and all(isinstance(s, str) for s in series)):
            raise InputError(f'{path}: needs_series is {series!r}; list names, as in ["rho"]')
        for flag in ("higher_is_better", "needs_optima"):
            if not isinstance(value := getattr(theirs, flag), bool):
                raise InputError(f"{path}: {flag} is {value!r}; it must be True or False")
        self.name, self.title, self.needs_series = OWN + name, str(theirs.title), tuple(series)
        self.higher_is_better, self.needs_optima = theirs.higher_is_better, theirs.needs_optima
        if series:
            self._absent = (
                f"it needs the series {', '.join(series)}. Give the grid's command again with this "
                "measure, which records what it needs"
            )

    def of(self, run: Run) -> float | None:
        try:
            value = self._theirs.of(run)
        except (Exception, SystemExit) as error:
            raise InputError(self.plugin.explain(error)) from error
        if isinstance(value, np.ndarray | np.generic) and value.shape == ():
            value = value.item()
        if value is None or (isinstance(value, numbers.Real) and math.isfinite(value)):
            return None if value is None else float(value)
        raise InputError(
            f"{self._last_line(run)}: of() returned {reprlib.repr(value)}; it must return one "
            "finite number, or None for a run that it does not apply to"
        )

    def _last_line(self, run: Run) -> str:
        """Call it once more, to see from which line it returns."""
        places, before = list[tuple[str, int | None]](), sys.getprofile()

        def note(frame: FrameType, event: str, _: object) -> None:
            if event == "return":
                places.append((frame.f_code.co_filename, frame.f_lineno))

        sys.setprofile(note)
        try:
            self._theirs.of(run)
        finally:
            sys.setprofile(before)
        return self.plugin.last_of(places)
