"""`antjam verify`: the checksums, the tables, and a sample of the runs once more."""

import csv
import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from contextlib import chdir, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from antjam.core.errors import InputError
from antjam.core.parameters import parameter
from antjam.orchestration.analysis.identity import DESCRIPTION
from antjam.orchestration.archive import zips
from antjam.orchestration.archive.inputs import INCLUDED, Inputs
from antjam.orchestration.archive.rebuild import Rebuilder
from antjam.orchestration.archive.results import MEASURED, RESULTS, difference, digest_of
from antjam.orchestration.archive.scatter import Scatter
from antjam.orchestration.archive.tables import ROUNDING, Tables
from antjam.orchestration.config.compose import load_options
from antjam.orchestration.config.executor import ExecutorSettings
from antjam.orchestration.execution.executor import Executor, open_executor
from antjam.orchestration.execution.shipping import LIBRARIES
from antjam.orchestration.grid import Replicate, Setup
from antjam.orchestration.grid.labels import in_words
from antjam.orchestration.grid.rows import RUN_COLUMNS, run_of
from antjam.orchestration.provenance import version
from antjam.orchestration.store import KeySet, Store
from antjam.orchestration.terminal import Messages, count, printable

_MOST_SHOWN = 10
_CODE = (".py", ".pyc", ".so", ".pyd", ".sh")


@dataclass(frozen=True)
class Verifying(zips.Opening):
    trust: bool = parameter(False, "run the code that the archive holds")
    sample: int | str = parameter(30, "so many runs are rerun", at_least=1, choices=("all",))
    seed: int = parameter(0, "draws the sample", at_least=0)
    executor: ExecutorSettings = field(default_factory=ExecutorSettings)


def verify(archive: str, overrides: Sequence[str], command: str, messages: Messages) -> bool:
    settings = load_options(Verifying, overrides)
    with (
        open_executor(settings.executor, command) as executor,
        zips.opened(archive, settings.limit) as (folder, altered),
    ):
        files = zips.files_in(folder)
        code = [f for f in files if f.startswith("sources/") or f.lower().endswith(_CODE)]
        if code and not settings.trust:
            raise InputError(
                f"{archive} holds code, which would run with your rights: {', '.join(code)}. "
                "Read it, and add trust=true if you trust it"
            )
        verdict = _Verdict()
        verdict.tell("Checksums", f"{count(len(files) - 1, 'file')} checked", altered)
        if not altered:
            (folder / INCLUDED).mkdir(parents=True, exist_ok=True)
            try:
                with chdir(folder / INCLUDED):
                    _Verification(folder, settings, verdict, messages).carry_out(executor)
            except (TypeError, AttributeError, LookupError, ValueError, csv.Error) as error:
                reason = str(error) if isinstance(error, InputError) else repr(error)
                raise InputError(f"{archive} is not as antjam packs it: {reason}") from error
    print(printable(f"{archive} is {'verified' if verdict.holds else 'NOT verified'}."))
    return verdict.holds


class _Verdict:
    holds = True

    def tell(self, subject: str, done: str, differences: Sequence[str]) -> None:
        more = [f"and {len(differences) - _MOST_SHOWN:,} more"] * (len(differences) > _MOST_SHOWN)
        lines = [f"{subject}: {done}.{' These fail:' if differences else ''}"]
        lines += [f"  - {line}" for line in [*differences[:_MOST_SHOWN], *more]]
        print(*map(printable, lines), sep="\n", flush=True)
        self.holds &= not differences


class _Verification:
    def __init__(
        self, folder: Path, settings: Verifying, verdict: _Verdict, messages: Messages
    ) -> None:
        self._settings, self._verdict, self._messages = settings, verdict, messages
        self._damaged, self._words = list[str](), dict[str, str]()
        self._store, self._inputs = Store(folder, self._damaged.append), Inputs(folder)
        self._tables = Tables(self._store, self._inputs)
        self._runs = self._store.runs(["key", "setup", "seed", "offline_performance"])

    def carry_out(self, executor: Executor) -> None:
        tell, tables, runs = self._verdict.tell, self._tables, self._runs
        faults = [*self._damaged, *self._unfounded(), *["there is no run"] * runs.empty]
        tell("Runs", f"the measures of {len(runs):,} computed again from their traces", faults)
        compared, differences = tables.compare()
        done = f"{compared:,} computed again from the runs"
        if tables.writer != version("antjam"):
            done += f"; only the CSV files, as antjam {tables.writer} wrote them"
        tell("Tables", done, differences)
        self._rerun(executor)

    def _unfounded(self) -> Iterator[str]:
        for row in self._store.rows(["key", *dict.fromkeys([*MEASURED, *RUN_COLUMNS])]):
            run = run_of(row)
            for name in MEASURED:
                stored, again = row[name], getattr(run, name)
                if stored != again and not (
                    stored and again and math.isclose(stored, again, rel_tol=ROUNDING)
                ):
                    yield f"run {row['key']}: {name} is {stored}, and its trace gives {again}"

    def _setups(self) -> dict[str, Setup]:
        """Rebuild them all, so that what the archive lacks shows whatever the sample is."""
        rebuilder = Rebuilder(self._inputs, trust=self._settings.trust)
        setups, lacking, reported = {}, [], set(self._tables.setups)
        one_each = KeySet(self._runs.drop_duplicates("setup").key)
        for row in self._store.rows([*DESCRIPTION, "diversity"], one_each):
            self._words[row["setup"]] = in_words(row)
            try:
                setups[row["setup"]] = rebuilder.setup_of(row)
            except Exception as error:  # a plug-in's may be of any kind
                lacking.append((row["setup"] in reported, f"{in_words(row)}: {error}"))
        done = f"{len(setups):,} of {len(one_each):,} built again"
        if others := len(set(self._runs.setup.unique()) - reported):
            done += f"; the tables leave out {others:,}"
        self._verdict.tell("Set-ups", done, [text for counts, text in lacking if counts])
        self._messages.warn(
            *(f"Not in the tables, and not rerun: {t}" for c, t in lacking if not c)
        )
        return setups

    def _sample(self, setups: Mapping[str, Setup]) -> pd.DataFrame:
        """Draw the runs, a set-up after another, so that the sample covers as many as it can."""
        runs = self._runs[self._runs.setup.isin(setups)].sort_values("key")
        if isinstance(size := self._settings.sample, str):
            return runs
        runs = runs.take(np.random.default_rng(self._settings.seed).permutation(len(runs)))
        return runs.take(runs.groupby("setup").cumcount().to_numpy().argsort(kind="stable")[:size])

    def _rerun(self, executor: Executor) -> None:
        setups = self._setups()
        sample = self._sample(setups)
        chosen = zip(sample.setup, sample.seed.tolist(), sample.key, strict=True)
        replicates = [Replicate(setups[setup], seed, key) for setup, seed, key in chosen]
        stored = {
            row["key"]: (digest_of(row), {name: row[name] for name in ["setup", *MEASURED]})
            for row in self._store.rows(["key", "setup", *RESULTS], KeySet(sample.key))
        }
        elsewhere, same = _other_platform(self._store.provenance()), 0
        wrong, loose = list[str](), list[dict[str, Any]]()
        unlike: dict[str, tuple[str, dict[str, Any]]] = {}
        with (
            closing(executor.run(replicates)) as outcomes,
            self._messages.progress(len(replicates)) as advance,
        ):
            for done, (replicate, outcome) in enumerate(outcomes, start=1):
                advance(done / len(replicates))
                digest, row = stored[replicate.key]
                words = f"{self._words[row['setup']]}, seed {replicate.seed}"
                if isinstance(outcome, str):
                    wrong.append(f"{words}: it failed with {outcome.splitlines()[0]}")
                elif digest_of(outcome) == digest:
                    same += 1
                elif elsewhere or replicate.setup.f_unit == "milliseconds":
                    values = row["offline_performance"], outcome["offline_performance"]
                    own = dict(zip(("stored", "again"), values, strict=True))
                    loose.append({"setup": row["setup"], "words": words, **own})
                elif len(unlike) < _MOST_SHOWN:
                    unlike[replicate.key] = words, outcome
                else:
                    wrong.append(f"{words}: it differs too")
        wrong[:0] = sorted(
            f"{words}: {difference(row, outcome)}"
            for row in self._store.rows(["key", *RESULTS], KeySet(unlike))
            for words, outcome in [unlike[row["key"]]]
        )
        done_text = f"{len(replicates):,} of {count(len(self._runs), 'run')} rerun"
        self._verdict.tell("Reruns", f"{done_text}, of which {same:,} are identical", wrong)
        if loose:
            scatter = Scatter(pd.DataFrame(loose), self._runs)
            why = (
                f"come from another platform ({elsewhere})" if elsewhere else "ran under the clock"
            )
            text = f"{len(loose):,} {why}, so they are compared within the runs' own scatter"
            self._verdict.tell("Other reruns", f"{text}{scatter}", sorted(scatter.differences()))


def _other_platform(records: Sequence[Mapping[str, Any]]) -> str:
    """Name what decides the bits of a run, and was not what it is here."""
    others = set()
    for record in (record for record in records if record.get("action") == "run"):
        versions, system = record.get("versions", {}), record.get("hardware", {}).get("system", "")
        others |= {f"{n} {versions.get(n)}" for n in LIBRARIES if versions.get(n) != version(n)}
        here = (
            platform.platform().partition("-")[0],
            platform.machine(),
            "".join(platform.libc_ver()),
        )
        if not all(part in system for part in here):
            others.add(system)
    return ", ".join(sorted(others))
