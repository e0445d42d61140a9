"""The files that an output's runs need besides antjam, as `inputs/` of an archive.

Each has a note, `inputs/<digest>.json`, by which a run's row finds it. So rows are rerun without
a config, and an unpacked archive can be packed again.
"""

import glob
import hashlib
import json
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from antjam.core import load_instance
from antjam.core.environments import Replay
from antjam.core.errors import InputError
from antjam.core.instances import BUNDLED
from antjam.core.instances.readers.series import files_of
from antjam.core.instances.readers.solutions import solution_beside
from antjam.orchestration.analysis.history import Version, versions_of
from antjam.orchestration.archive.privacy import Censor, scrubbed, without_its_folder
from antjam.orchestration.archive.zips import is_fit
from antjam.orchestration.config.compose import recorded_config
from antjam.orchestration.grid.labels import KINDS
from antjam.orchestration.plugins import Plugin
from antjam.orchestration.store import Store
from antjam.orchestration.store.store import source_path

INCLUDED = "inputs/included"
_ELSEWHERE = "was not found as the runs had it, or is left out, so its runs cannot be verified"


class Inputs:
    """Reads the notes. What is asked for is a digest from a row, or a path that a user gave."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def note(self, subject: str) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            if isinstance(note := json.loads(self._path(subject).read_bytes()), dict):
                return note
        return {}

    def files(self, subject: str) -> list[str]:
        """Return the absolute paths. Those that lead out of the archive do not count."""
        names = self.note(subject).get("files")
        fit = [name for name in names if is_fit(str(name))] if isinstance(names, list) else []
        return [str(self.folder / str(name)) for name in fit]

    def _path(self, subject: str) -> Path:
        return self.folder / "inputs" / f"{_digest(os.fsencode(subject))}.json"


class Gathering(Inputs):
    """Finds the files on the author's machine, without running any of them.

    It lists what it has `taken`, and has a sentence for each thing that it `lacks`.
    """

    def __init__(self, folder: Path, store: Store) -> None:
        super().__init__(folder)
        self.taken, self.lacks = list[str](), list[str]()
        self._records = store.provenance()
        # Releases 1.0 and 1.1 did not record where a relative path starts.
        recorded = [Path(record["folder"]) for record in self._records if "folder" in record]
        around = Path(store.location).expanduser().absolute().parents
        self._starts = list(dict.fromkeys([*recorded[::-1], Path.cwd()]))
        self._guesses = [*self._starts, *around]  # for files whose digest proves them right
        self._censor, self._included = Censor(self._records), list[Path]()

    def gather(self, setups: pd.DataFrame) -> None:
        """`setups` has the columns that a set-up's runs share."""
        with warnings.catch_warnings(action="ignore"):  # the author has seen them with the runs
            self._instances(set(setups.instance_digest))
            for row in setups.drop_duplicates("instance_digest").itertuples():
                is_replayed = bool(row.environment_content)
                if not (is_replayed or self.note(str(row.instance_digest))):
                    self.lacks.append(f"The instance {row.instance} {_ELSEWHERE}.")
            for kind in KINDS:
                pairs = zip(versions_of(setups, kind), setups[f"{kind}_params"], strict=True)
                for version, params in dict.fromkeys(pairs):
                    self._component(version, json.loads(params))
                used = setups[[f"{kind}_name", f"{kind}_unkeyed"]].dropna().to_numpy()
                for name, path in {(name, p) for name, paths in used for p in paths.split("\n")}:
                    if not any(self.folder.glob(f"[is]*/**/{glob.escape(Path(path).name)}")):
                        self.lacks.append(f"{name} uses {path}, which is not included.")
        for file in (file for file in self._included if str(file) not in self.taken):
            self.lacks.append(
                f"{file} is left out: it is not in the working folder or a plug-in's."
            )
        self.lacks = sorted(set(self.lacks))

    def include(self, path: str) -> None:
        """Take files that plug-ins find from their own folder, or from the working one."""
        given = Path(os.path.abspath(os.path.expanduser(path)))  # noqa: PTH100, PTH111 (it drops ..)
        if not given.exists():
            raise InputError(f'include has "{path}", which does not exist')
        inside = [f for f in sorted(given.rglob("[!.]*")) if f.is_file() and f.suffix != ".pyc"]
        for file in filter(self._may_leave, inside if given.is_dir() else [given]):
            self._included.append(file)
            if start := next(filter(file.is_relative_to, self._starts), None):
                self._copy(file, f"{INCLUDED}/{file.relative_to(start).as_posix()}")

    def named(self, path: str) -> None:
        """Take the data file that a setting names. A bare word is no path."""
        files = (file for file in self._places(path, self._starts) if os.path.isfile(file))  # noqa: PTH113
        file = next(files, None) if re.search(r"\.\w|/", path) else None
        if not file or self.note(scrubbed(path)):
            return
        if file.read_bytes().startswith((b"#!", b"\x7fELF")):
            self.lacks.append(f"{path} is a program, which is not included.")
            return
        self._take(scrubbed(path), [file])
        last = max(str(r.get("started")) for r in self._records if r.get("action") == "run")
        if datetime.fromtimestamp(file.stat().st_mtime - 1, UTC).isoformat() > last:
            self.lacks.append(f"{path} was changed after the runs, so their reruns may differ.")

    def _instances(self, wanted: set[str]) -> None:
        wanted, tried = {digest for digest in wanted if not self.note(digest)}, set()
        for source, options in self._readings():
            if wanted and repr((source, options)) not in tried:
                tried.add(repr((source, options)))
                for place in [source] if source in BUNDLED else self._places(source):
                    with suppress(InputError):
                        instance = load_instance(place, **options)
                        if (digest := instance.digest) in wanted:
                            wanted.remove(digest)
                            files = [] if source in BUNDLED else [Path(place)]
                            self._take(digest, files, bundled=None if files else source, **options)
                            if instance.best_known is not None:
                                self._solution(digest, solution_beside(Path(place)))

    def _solution(self, digest: str, file: Path) -> None:
        """It is found by its place beside the instance, so it needs no note."""
        for taken in self.note(digest).get("files", ()):
            if self._may_leave(file):
                self._copy(file, Path(taken).with_name(file.name).as_posix())

    def _readings(self) -> Iterator[tuple[str, dict[str, Any]]]:
        for record in reversed(self._records):
            with suppress(InputError):
                config = recorded_config(record["config"])
                yield from product(config.instances, config.readings)

    def _component(self, version: Version, params: dict[str, Any]) -> None:
        if version.digest:
            self._source(version)
        is_known = self.note(version.content) or (version.digest and self._included)
        if version.content and not (self._replay(version, params) or is_known):
            self.lacks.append(
                f"The content() of {version.name} stands for data or a program. If no parameter "
                "names its file, add it with include=[FILE]."
                if version.digest
                else f"The replay of {', '.join(params.get('files', ()))} {_ELSEWHERE}."
            )
        if version.digest and not self.note(version.content):
            for value in params.values():
                for text in value if isinstance(value, list) else [value]:
                    if isinstance(text, str):
                        self.named(text)

    def _replay(self, version: Version, params: dict[str, Any]) -> bool:
        hints: dict[str, Any] = {name: params.get(name) for name in ("layout", "columns")}
        sources = params.get("files") if isinstance(params.get("files"), list) else ()
        for places in zip(*map(self._places, sources or ()), strict=False):
            with suppress(InputError):
                files = tuple(map(str, places))
                if Replay(files=files, **hints).content() == version.content.partition("-")[0]:
                    self._take(version.content, files_of(files))
                    return True
        return False

    def _source(self, version: Version) -> None:
        """Note a plug-in's own file. Version 1.0 did not keep it in the output."""
        digest, records = version.digest, self._records
        uses = [use for record in records for use in record.get("uses", ())]
        uses = [use for use in uses if use.get("source", "").startswith(source_path(digest, ""))]
        names, homes = [use["source"] for use in uses], [Path(u["places"][-1]).parent for u in uses]
        given = (path for r in records for path, own in r["files"].items() if own == digest)
        for place in (place for path in ([] if names else given) for place in self._places(path)):
            with suppress(InputError):
                if not names and Plugin.peek(place).digest == digest and self._may_leave(place):
                    names.append(self._copy(place, source_path(digest, place.name)))
                    homes.append(place.parent)
        for file, home in product(self._included, dict.fromkeys(homes)):
            if file.is_relative_to(home):
                name = source_path(digest, file.relative_to(home).as_posix())
                if not (self.folder / name).exists():
                    self._copy(file, name)
        if names and (self.folder / names[0]).exists():
            self._write(digest, {"files": names[:1]})
        elif not self.note(digest):
            self.lacks.append(f"The source of {version.name} {_ELSEWHERE}.")

    def _places(self, path: str, starts: Sequence[Path] = ()) -> list[Path]:
        given = Path(os.path.expanduser(path))  # noqa: PTH111 (it never raises)
        return [start / given for start in starts or self._guesses]

    def _take(self, subject: str, files: Sequence[Path], **options: Any) -> None:
        if all(map(self._may_leave, files)):
            names = [self._copy(f, f"inputs/{_digest(f.read_bytes())}/{f.name}") for f in files]
            self._write(subject, {"files": names, **options})

    def _may_leave(self, file: Path) -> bool:
        fault = self._censor.fault_of(without_its_folder(file.read_bytes()))
        if fault := fault if is_fit(file.name) else "its name is not plain":
            self.lacks.append(f"{file} is left out: {fault}.")
        return not fault

    def _copy(self, file: Path, name: str) -> str:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(without_its_folder(file.read_bytes()))
        self.taken += [str(file)] * (str(file) not in self.taken)
        return name

    def _write(self, subject: str, note: dict[str, Any]) -> None:
        (path := self._path(subject)).parent.mkdir(exist_ok=True)
        path.write_text(json.dumps({"of": subject, **note}, indent=2) + "\n", "utf-8")


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]
