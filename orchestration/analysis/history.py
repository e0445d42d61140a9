"""What an output's provenance tells: the latest labels, and the newest version of each plug-in."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from antjam.orchestration.grid.labels import AFTER_PARAMETERS, KINDS

_PLUGIN = r".*\+([0-9a-f]{16})"
_MOST_LABELS = 3


class Version(NamedTuple):
    """One state of the code, and of the data, of an algorithm or an environment."""

    name: str
    revision: str
    content: str

    @property
    def digest(self) -> str:
        """Of a plug-in's source; empty for a built-in."""
        match = re.fullmatch(_PLUGIN, self.revision)
        return match[1] if match else ""


class Standing(NamedTuple):
    is_newest: bool
    last_run: str  # empty if no record tells
    path: str  # as it was last given
    source: str  # in the output; empty if it was not kept


@dataclass(frozen=True)
class _Use:
    """An invocation ran this. Version 1.0 recorded only a plug-in's path and digest."""

    number: int
    started: str
    places: Sequence[str]
    revision: str
    name: str | None = None
    content: str | None = None
    variant: str = ""
    source: str = ""

    def has_code_of(self, version: Version) -> bool:
        if self.name is None:
            return self.revision == version.digest
        return (self.name, self.revision) == (version.name, version.revision)


class History:
    def __init__(self, provenance: Sequence[Mapping[str, Any]] = ()) -> None:
        self._uses = [use for at, record in enumerate(provenance) for use in _uses(at, record)]
        # For each label, the number of the last invocation that had it.
        self.labels = {
            label: at for at, record in enumerate(provenance) for label in record.get("labels", ())
        }
        # The names of variants, as that invocation gave them.
        self.titles = {
            label: title
            for at, record in enumerate(provenance)
            for label, title in record.get("titles", {}).items()
            if self.labels.get(label) == at
        }

    def standings(self, setups: pd.DataFrame, kind: str) -> dict[Version, Standing]:
        """Judge each version that these set-ups have."""
        labels = setups.get(f"{kind}_as_stored", setups[kind])
        variants = labels.str.replace(AFTER_PARAMETERS, "", regex=True)
        groups = variants.groupby(pd.Series(versions_of(setups, kind), setups.index, object))
        return {Version(*key): self._standing(Version(*key), set(own)) for key, own in groups}

    def _standing(self, version: Version, variants: set[str]) -> Standing:
        """A version is the newest until a later command finds another at one of its paths."""
        same_code = [use for use in self._uses if use.has_code_of(version)]
        own = [use for use in same_code if use.content in (None, version.content)]
        places = {place for use in own for place in use.places} or {version.name}
        later = [
            use
            for use in self._uses
            if (not own or use.number > own[-1].number) and places.intersection(use.places)
        ]
        is_newest = all(use.has_code_of(version) and use.variant not in variants for use in later)
        source = next((use.source for use in same_code if use.source), "")
        if not own:
            return Standing(is_newest, "", "", source)
        return Standing(is_newest, own[-1].started, own[-1].places[0], source)


def version_table(setups: pd.DataFrame, history: History) -> pd.DataFrame:
    """List the versions of plug-ins, and of a built-in that has an outdated one, oldest first.

    Each has its `name`, the `label` of its variants, `is_plugin`, and a `Standing`'s fields.
    """
    rows = []
    for kind in KINDS:
        standings = history.standings(setups, kind)
        outdated = {version.name for version, own in standings.items() if not own.is_newest}
        labels = defaultdict(set)
        for version, label in zip(versions_of(setups, kind), setups[kind], strict=True):
            labels[version].add(label)
        for version, standing in standings.items():
            if version.digest or version.name in outdated:
                shown = "; ".join(sorted(labels[version])[:_MOST_LABELS])
                more = "; …" if len(labels[version]) > _MOST_LABELS else ""
                rows.append((version.name, shown + more, bool(version.digest), *standing))
    table = pd.DataFrame(rows, columns=["name", "label", "is_plugin", *Standing._fields])
    return table.sort_values(["name", "is_newest", "last_run", "label"], ignore_index=True)


def versions_of(setups: pd.DataFrame, kind: str) -> list[Version]:
    columns = setups[[f"{kind}_name", f"{kind}_revision", f"{kind}_content"]].fillna("")
    return [Version(*row) for row in columns.to_numpy(object)]


def _uses(number: int, record: Mapping[str, Any]) -> Iterator[_Use]:
    started = record.get("started", "")
    if "uses" in record:
        known = _Use.__dataclass_fields__
        for use in record["uses"]:
            yield _Use(number, started, **{key: use[key] for key in use if key in known})
    else:
        for path, digest in record.get("files", {}).items():
            yield _Use(number, started, [os.path.normpath(path)], digest)
