"""The catalogue of set-ups: one row each, in the report's order, under labels that differ."""

import hashlib
import math
import re
from collections.abc import Sequence

import pandas as pd

CELL = ["instance", "environment", "f", "m", "iterations"]

# What makes two of a kind the same. A label lists every changed parameter, but no content.
_IDENTITY = {
    "instance": ["instance_digest"],
    "environment": [
        "environment",
        "environment_revision",
        "environment_content",
        "environment_seed",
    ],
    "algorithm": ["algorithm", "algorithm_revision"],
}
DESCRIPTION = [
    *("setup", "instance", "cities", "f", "m", "iterations"),
    *("environment_name", "environment_params", "algorithm_name", "algorithm_params"),
    *(column for columns in _IDENTITY.values() for column in columns),
]


def catalogue(
    runs: pd.DataFrame,
    failures: pd.DataFrame,
    order: Sequence[str] = (),
    names: Sequence[str] = (),
) -> pd.DataFrame:
    """List the set-ups, each with the number of its `cell`: those of a cell are compared.

    Labels come in the order in which the set-up ids in `order` bring them up. Failing that, they go
    as in `names`, and then instances by size and variants by the values of their parameters.
    """
    found = [rows.drop_duplicates("setup")[DESCRIPTION] for rows in (runs, failures)]
    setups = pd.concat(found).drop_duplicates("setup").astype({"m": float})
    setups = setups.sort_values(["instance", "setup"], ignore_index=True)
    for kind, identity in _IDENTITY.items():
        setups[kind] = _told_apart(setups[kind].map(_on_one_line), setups[identity])
    setups["algorithm"] = _one_setup_per_label(setups, runs)

    setups["position"] = setups.setup.map({setup: at for at, setup in enumerate(order)})
    for kind in _IDENTITY:
        setups[f"{kind}_order"] = _ordinal(setups, kind, names)
    by = ["environment_order", "instance_order", "f", "iterations", "m", "algorithm_order"]
    setups = setups.sort_values(by, ignore_index=True)
    return setups.assign(cell=setups.groupby(CELL, sort=False, dropna=False).ngroup())


def bare_names(labels: pd.Series) -> pd.Series:
    """Strip what follows the name in `eil76[:38]`, `saco(rho=0.8)` or `mine #3fa2c1`."""
    return labels.astype(str).str.replace(r"([\[(]| [#@+]).*", "", regex=True)


def _on_one_line(text: str) -> str:
    """Spell out line breaks and control characters, which would steer a terminal or a parser."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _told_apart(labels: pd.Series, identity: pd.DataFrame) -> pd.Series:
    """Give each identity one label, with a short digest where two would share it."""
    digests = pd.Series(
        hashlib.sha256(repr(row).encode()).hexdigest()[:6]
        for row in identity.fillna("").itertuples(index=False, name=None)
    )
    same = identity.groupby(list(identity), dropna=False).ngroup()
    labels = labels.groupby(same).transform("first")
    shared = same.groupby(labels).transform("nunique") > 1
    return labels.mask(shared, labels + " #" + digests)


def _one_setup_per_label(setups: pd.DataFrame, runs: pd.DataFrame) -> pd.Series:
    """Tell apart set-ups that differ in nothing that a label shows, such as optional measures."""

    def clashes(labels: pd.Series) -> pd.Series:
        return setups[CELL].assign(algorithm=labels).duplicated(keep=False)

    labels = setups.algorithm
    measured = setups.setup.isin(runs.setup[runs.diversity.notna()])
    labels = labels.mask(measured & labels.isin(labels[clashes(labels)]), labels + " +diversity")
    return labels.mask(clashes(labels), labels + " #" + setups.setup.str[:6])


def _ordinal(setups: pd.DataFrame, kind: str, names: Sequence[str]) -> pd.Series:
    if kind == "instance":
        name, detail = bare_names(setups.instance), setups.cities.astype(str)
    else:
        name, detail = setups[f"{kind}_name"], setups[f"{kind}_params"]
    hints = setups[["position"]].assign(
        listed=name.map({given: at for at, given in enumerate(names)}),
        name="" if kind == "instance" else name,
        detail=detail,
    )
    hints = hints.fillna({"position": math.inf, "listed": math.inf}).sort_values("position")
    keys = {
        label: (position, listed, _natural(family), _natural(values), _natural(label))
        for label, position, listed, family, values in hints.groupby(setups[kind])
        .first()
        .itertuples()
    }
    ranked = sorted(keys, key=keys.__getitem__)
    return setups[kind].map({label: at for at, label in enumerate(ranked)})


def _natural(label: str) -> list[str | float]:
    """Sort `ants=5` before `ants=10`."""
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", label)
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]
