"""`antjam pack`: an output with all that its runs need, and nothing private."""

import json
import posixpath
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from antjam.core.errors import InputError
from antjam.core.parameters import parameter
from antjam.orchestration.analysis.identity import DESCRIPTION
from antjam.orchestration.archive import zips
from antjam.orchestration.archive.inputs import Gathering, Inputs
from antjam.orchestration.archive.privacy import (
    Censor,
    masked,
    scrubbed,
    scrubbed_data,
    scrubbed_table,
)
from antjam.orchestration.archive.tables import Tables
from antjam.orchestration.config.compose import load_options
from antjam.orchestration.config.publications import PUBLICATIONS
from antjam.orchestration.grid.labels import KINDS, LABELS
from antjam.orchestration.plugins import captured
from antjam.orchestration.provenance import version
from antjam.orchestration.store import Store
from antjam.orchestration.store.store import INPUT_FOLDERS, TUNING_FILES
from antjam.orchestration.terminal import Messages, count

# The report's own list lacks a tuning's files, and version 1.0 kept none.
_REPORT = ("summary.csv", "tests.csv", "report.html", "published_means.csv", "published_signs.csv")
_TEXTS = (".csv", ".html", ".md", ".tex", ".yaml", ".json", ".dat")
_README = """\
# An experiment made with antjam

This archive holds {runs}. It was packed by antjam {version}. To check it, install antjam and run:

    antjam verify {name}{trust}

That checks the checksums, computes the tables again from the runs, and reruns a sample of them.
With `sample=all` it reruns all. Without antjam, `sha256sum -c SHA256SUMS` checks the files.

| Place | Content |
|---|---|
| `report.html`, `summary.csv`, `tests.csv`, `tables/`, `figures/` | the report |
| `runs/` | a row for each run, in Parquet files |
| `provenance/` | each command, with its config, library versions and hardware |
| `inputs/`, `sources/` | the authors' data files, and their plug-ins |
| `requirements.txt` | the library versions of the last run; `pip install -c` takes it |

Home folders are written as `~`, and credentials as `***`.

## Not included

{lacks}
"""


@dataclass(frozen=True)
class Packing:
    include: tuple[str, ...] = parameter((), "further files that plug-ins read")


def pack(output: str, archive: Path, overrides: Sequence[str], messages: Messages) -> None:
    settings, damaged = load_options(Packing, overrides), list[str]()
    zips.require_free(archive)
    store = Store(output, damaged.append)
    store.require_results()
    setups = store.distinct([*DESCRIPTION, *(f"{kind}_unkeyed" for kind in KINDS)])
    if setups.empty or not store.provenance():
        raise InputError(f'"{store.location}" has no finished run with its provenance to pack')
    with tempfile.TemporaryDirectory(prefix="antjam-pack-") as temporary:
        folder = Path(temporary)
        copy, inputs = Store(folder), Gathering(folder, store)
        copy.add_rows_of(store, scrubbed_table)
        copy.tidy()
        inputs.lacks += _copy_kept(store, copy)
        labels = " ".join(setups[list(LABELS)].to_numpy().ravel())
        inputs.lacks += _copy_report(store, copy, has_pictures=scrubbed(labels) == labels)
        for path in settings.include:
            inputs.include(path)
        if published := store.provenance()[-1]["config"].get("report", {}).get("published"):
            inputs.named(published)
        inputs.gather(setups)

        lacks, runs = [*damaged, *inputs.lacks], count(len(copy.keys()), "run")
        doubts = _doubts(copy, inputs, store.location)
        readme = _README.format(
            runs=runs,
            version=version("antjam"),
            name=archive.name,
            trust=" trust=true" * bool(copy.folder.files("sources", deep=True)),
            lacks="\n".join(f"- {scrubbed(lack)}" for lack in lacks) or "Nothing.",
        )
        copy.write("README.md", readme)
        copy.write("requirements.txt", "".join(_requirements(copy.provenance())))
        zips.write(folder, archive)
    messages.say(*(f"Included {path}" for path in inputs.taken))
    messages.warn(*lacks, *doubts)
    messages.say(f"Packed {runs} as {archive}, of {archive.stat().st_size / 1e3:,.0f} kB")


def _copy_kept(store: Store, copy: Store) -> Iterator[str]:
    """Copy what an output keeps beside its rows, and say what had to stay."""
    for path in store.folder.files("provenance", ".json"):
        with suppress(ValueError):  # a damaged record
            record = scrubbed_data(json.loads(store.folder.read(path)))
            record.pop("folder", None)
            # Apart from the config, where `antjam report` would look for it on a referee's disk.
            report = record.get("config", {}).get("report", {})
            if report.get("published") not in (None, *PUBLICATIONS):
                record["published"], report["published"] = report["published"], None
            copy.write(path, json.dumps(record, indent=2) + "\n")
    censor = Censor(store.provenance())
    for name in INPUT_FOLDERS:
        for path in store.folder.files(name, deep=True):
            data = captured.with_pickle(store.folder.read(path), masked)
            if "__pycache__" in path:
                continue
            if fault := censor.fault_of(data) if zips.is_fit(path) else "its name is not plain":
                yield f"{path} is left out: {fault}."
            else:
                copy.write(path, data)


def _copy_report(store: Store, copy: Store, *, has_pictures: bool) -> Iterator[str]:
    """Other files in the output are the user's own, and stay."""
    ours = {*store.report_files(), *_REPORT, *TUNING_FILES}
    if not store.report_files():
        ours |= {*store.folder.files("tables"), *store.folder.files("figures")}
    elif store.folder.files("", "tuning.html"):
        ours |= {*store.folder.files("figures")}
    for path in sorted(filter(zips.is_fit, ours)):
        with suppress(FileNotFoundError):
            data = store.folder.read(path)
            if has_pictures or (path.endswith((".csv", ".yaml")) and not posixpath.dirname(path)):
                is_text = path.endswith(_TEXTS)
                copy.write(path, scrubbed(data.decode(errors="replace")) if is_text else data)
    if not copy.folder.files("", "summary.csv"):
        raise InputError(f"there is no report to pack; first run `antjam report {store.location}`")
    if not has_pictures:
        yield (
            "The figures, tables/ and report.html are left out, as a label in them has a home "
            "folder's path. `antjam report` on the unpacked archive makes them again."
        )


def _doubts(copy: Store, inputs: Inputs, output: str) -> list[str]:
    """Tell the author now what a referee would be told later. A user's measure is not run."""
    tables = Tables(copy, inputs)
    if tables.needs_code or not (differences := tables.compare()[1]):
        return []
    return [
        f"The archive will not verify, as its report does not follow from its runs: "
        f"{differences[0]}. It may be of an interrupted command or of an older antjam. Run "
        f"`antjam report {output}`, and pack again."
    ]


def _requirements(records: Sequence[dict[str, Any]]) -> Iterator[str]:
    runs = [record for record in records if record.get("action") == "run"] or records
    for name, own in runs[-1].get("versions", {}).items():
        is_pinned = name not in ("python", "antjam") and own[:1].isdigit()
        yield f"{name}=={own}\n" if is_pinned else f"# {name} {own}\n"
