"""An archive's tables, computed again from its runs and compared with those that it holds."""

import csv
import io
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice, zip_longest

import pandas as pd

from antjam.core.errors import InputError
from antjam.orchestration.archive.inputs import Inputs
from antjam.orchestration.archive.privacy import scrubbed
from antjam.orchestration.archive.zips import is_fit
from antjam.orchestration.config.compose import load_review
from antjam.orchestration.config.publications import PUBLICATIONS
from antjam.orchestration.config.schema import Review
from antjam.orchestration.experiment.review import report_of
from antjam.orchestration.plugins import is_plugin
from antjam.orchestration.provenance import version
from antjam.orchestration.store import KeySet, Store
from antjam.orchestration.store.store import TUNING_FILES

ROUNDING = 1e-9  # as a share of a value: another SciPy or processor may move the last digits


class Tables:
    """The last command wrote them: about its grid, or about all runs if it was a report."""

    def __init__(self, store: Store, inputs: Inputs) -> None:
        self._store, self._inputs = store, inputs
        if not (records := store.provenance()) or self._held("summary.csv") is None:
            raise InputError("the archive has no provenance, or no summary.csv")
        self._record, self._config = records[-1], records[-1]["config"]
        self.needs_code = is_plugin(str(self._config.get("statistics", {}).get("measure")))
        self.writer = self._record.get("versions", {}).get("antjam")

    @cached_property
    def setups(self) -> list[str]:
        rows = csv.DictReader(io.StringIO(self._held("summary.csv")))
        return [row.get("setup") or "" for row in rows]

    @cached_property
    def keys(self) -> KeySet | None:
        if self._record.get("action") != "run":
            return None
        columns, seeds = ["key", "setup", "seed"], self._config.get("seeds")
        rows = pd.concat([self._store.runs(columns), self._store.failures()[columns]])
        is_in = rows.seed < seeds if isinstance(seeds, int) else rows.seed.isin(seeds or ())
        return KeySet(rows.key[is_in & rows.setup.isin(self.setups)])

    def compare(self) -> tuple[int, list[str]]:
        """Return how many were compared, and a line for each that differs.

        Tables for print change their wording between releases, so only their writer can say.
        """
        # A label with a home folder sorted otherwise before it was scrubbed.
        order = (
            self.setups if self.keys is not None or "~/" in str(self._held("summary.csv")) else ()
        )
        made = dict(report_of(self._store, self._settings(), self.keys, order).tables())
        held = {*self._store.folder.files("", ".csv"), *self._store.folder.files("tables")}
        held -= {*TUNING_FILES}
        if is_foreign := self.writer != version("antjam"):
            held = {path for path in held if path.endswith(".csv")}
            made = {path: made[path] for path in made if path in {*held, "tests.csv"}}
        elif not any(path.startswith("tables/") for path in held):
            made = {path: text for path, text in made.items() if path.endswith(".csv")}
        differences = [f"{path} is missing" for path in sorted(made.keys() - held)]
        differences += [f"{path} is no table that the runs give" for path in sorted(held - {*made})]
        for path in sorted(held & made.keys()):
            both = self._held(path) or "", scrubbed(made[path])
            found = _of_data(*both, is_foreign) if path.endswith(".csv") else _of_print(*both)
            differences += [f"{path}: {line}" for line in islice(found, 1)]
        return len(held & made.keys()), differences

    def _settings(self) -> Review:
        """Files that the config names are taken from the archive, never from this machine."""
        report = dict(self._config.get("report", {}))
        if report.get("published") not in PUBLICATIONS:
            files = self._inputs.files(str(self._record.get("published")))
            report["published"] = next(iter(files), None)
        settings = load_review([], {**self._config, "report": report})
        if not self.needs_code:
            return settings
        source = str(self._record.get("measure_source"))
        if not (is_fit(source) and (path := self._inputs.folder / source).is_file()):
            raise InputError("the archive lacks the source of its measure")
        return replace(settings, statistics=replace(settings.statistics, measure=str(path)))

    def _held(self, path: str) -> str | None:
        try:
            return self._store.folder.read(path).decode(errors="replace")
        except FileNotFoundError:
            return None


def _of_data(held: str, made: str, is_foreign: bool) -> Iterator[str]:
    """A later release may add columns. Notes are wording."""
    readers = [csv.DictReader(io.StringIO(text)) for text in (held, made)]
    names, known = (list(reader.fieldnames or ()) for reader in readers)
    for name in (name for name in names if name not in known or names.count(name) > 1):
        yield f"it has a column {name[:40]!r} that the runs do not give"
    for name in (name for name in known if name not in names and not is_foreign):
        yield f"it lacks the column {name!r}"
    theirs, ours = map(list, readers)
    if len(theirs) != len(ours):
        yield f"it has {len(theirs):,} rows, and the runs give {len(ours):,}"
    wrong = [
        (_gap(value or "", own[name]), line, name, value, own[name])
        for line, (row, own) in enumerate(zip(theirs, ours, strict=False), start=2)
        for name, value in row.items()
        if name != "note" and name in own and value != own[name]
    ]
    if wrong := [one for one in wrong if one[0] > ROUNDING]:
        _, line, name, value, own = max(wrong, key=lambda one: one[0])
        yield (
            f"{len(wrong):,} of its values differ, the most in line {line}, where {name} is "
            f"{value or 'empty'} and the runs give {own or 'none'}"
        )


def _of_print(held: str, made: str) -> Iterator[str]:
    for line, (theirs, ours) in enumerate(zip_longest(held.splitlines(), made.splitlines()), 1):
        if theirs != ours:
            yield f"line {line} is {theirs!r}, and the runs give {ours!r}"


def _gap(one: str, other: str) -> float:
    try:
        a, b = float(one), float(other)
    except ValueError:
        return math.inf
    gap = 0.0 if a == b else abs(a - b) / max(abs(a), abs(b))
    return math.inf if math.isnan(gap) else gap
