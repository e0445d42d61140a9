"""Which stored set-ups are the same in what. Identity decides; a label only names it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

from antjam.core.environments import ENVIRONMENTS
from antjam.orchestration.analysis.history import versions_of
from antjam.orchestration.grid.labels import AFTER_PARAMETERS, KINDS, LABELS
from antjam.orchestration.store.schema import WAS

# What makes two set-ups meet in a cell.
CELL_IDS = ["instance_id", "environment_id", "f", "f_unit", "m", "iterations"]

DESCRIPTION = [
    *("setup", *LABELS, "instance_digest", "cities", "problem_name", "environment_seed"),
    *("f", "f_unit", "m", "iterations"),
    *(f"{k}_{c}" for k in KINDS for c in ("name", "params", "revision", "content")),
]


def identified(rows: pd.DataFrame, recency: Mapping[str, int]) -> pd.DataFrame:
    """Return a row per set-up, with an `_id` and a label for instance, environment and algorithm.

    Of the labels that one of these was stored under, the most recent wins.
    """
    setups = rows[DESCRIPTION].drop_duplicates().astype({"m": float})
    setups = setups.sort_values(["setup", *LABELS, "environment_params"], ignore_index=True)
    setups["problem_name"] = setups.problem_name.fillna(WAS["problem_name"])
    about = zip(setups.environment_content, setups.environment_params, strict=True)
    setups["reads_files"] = pd.Series(
        [bool(c) and identifying(p, c) != json.loads(p) for c, p in about], dtype=bool
    )
    setups["instance_id"] = setups.instance_digest
    draws = setups.environment_seed.fillna("")
    setups["environment_id"] = _identities(setups, "environment") + draws
    setups["algorithm_id"] = _identities(setups, "algorithm")
    for kind in LABELS:
        age = -setups[kind].map(recency).astype(float).fillna(-1)
        labels = setups[kind].loc[age.sort_values(kind="stable").index]
        setups[kind] = labels.groupby(setups[f"{kind}_id"]).transform("first").map(_on_one_line)
    # One set-up with two identities: a default came from outside the code, and changed.
    ids = setups.groupby("setup")[["environment_id", "algorithm_id"]].transform("nunique")
    return setups.assign(is_mixed=ids.max(axis=1) > 1).drop_duplicates("setup", ignore_index=True)


def told_apart(setups: pd.DataFrame) -> pd.DataFrame:
    """Add a tag where different things share a label. A plug-in's is the digest of its source."""
    labels = {}
    for kind in LABELS:
        ids, plain = setups[f"{kind}_id"], setups[kind]
        tags = ids.map(lambda text: hashlib.sha256(text.encode()).hexdigest()[:6]).astype(str)
        if kind != "instance":
            sources = pd.Series(
                [v.digest[:6] for v in versions_of(setups, kind)], setups.index, str
            )
            tags = tags.mask((sources != "") & ~_is_shared(plain + sources, ids), sources)
        labels[kind] = plain.mask(_is_shared(plain, ids), plain + " #" + tags)
    return setups.assign(**labels)


def _is_shared(labels: pd.Series, ids: pd.Series) -> pd.Series:
    return ids.groupby(labels).transform("nunique") > 1


def _identities(setups: pd.DataFrame, kind: str) -> pd.Series:
    """Join the version and the parameters, which rows give in two halves.

    The values hold only for parameters that all rows of a version have, since a later release may
    add one. The label lists any that is not at its default. Paths that a content stands for are
    left out of both.
    """
    versions = versions_of(setups, kind)
    parsed = {text: json.loads(text) for text in setups[f"{kind}_params"].unique()}
    params = [parsed[text] for text in setups[f"{kind}_params"]]
    common: dict[object, set[str]] = {}
    for version, values in zip(versions, params, strict=True):
        common[version] = common.get(version, values.keys()) & values.keys()

    identities = []
    variants = setups[kind].str.replace(AFTER_PARAMETERS, "", regex=True)
    for version, text, variant in zip(versions, setups[f"{kind}_params"], variants, strict=True):
        names, values = common[version], parsed[text]
        if kind == "environment" and (own := identifying(text, version.content)) != values:
            names, variant = names & own.keys(), ""
        identities.append(json.dumps([version, variant, {n: values[n] for n in sorted(names)}]))
    return pd.Series(identities, setups.index, str)


def identifying(parameters: str, has_content: object) -> dict[str, Any]:
    """Read an environment's stored parameters. A row does not say which of ours a plug-in extends,
    so if it has a content, each of them is asked."""
    values = json.loads(parameters)
    for kind in ENVIRONMENTS.values() if has_content else ():
        values = kind._identifying(values)
    return values


def _on_one_line(text: str) -> str:
    """Spell out line breaks and control characters, which would steer a terminal or a parser."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
