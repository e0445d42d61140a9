"""The catalogue of set-ups: one row each, in the report's order, under labels that differ."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from antjam.core.budgets import BUDGETS
from antjam.core.errors import InputError
from antjam.orchestration.analysis.history import History, versions_of
from antjam.orchestration.analysis.identity import CELL_IDS, DESCRIPTION, identified, told_apart
from antjam.orchestration.grid.labels import AFTER_NAME, KINDS, LABELS, select

# The order of the cells of one instance.
PACE = ["unit_order", "f", "iterations"]


class Choice(NamedTuple):
    """Which set-ups a report shows, and in what order.

    Labels come in the order in which the set-up ids in `order` bring them up. Failing that, they go
    as in `names`, and then instances by size and variants by the values of their parameters.
    """

    order: Sequence[str] = ()
    names: Sequence[str] = ()
    only: Sequence[str] = ()
    latest: bool = False


def catalogue(
    described: pd.DataFrame, failures: pd.DataFrame, choice: Choice, history: History
) -> pd.DataFrame:
    """List the chosen set-ups, each with the number of its `cell`: those of a cell are compared."""
    plain = identified(pd.concat([described[DESCRIPTION], failures[DESCRIPTION]]), history.labels)
    titles = plain.algorithm.map(lambda label: history.titles.get(label, label)).astype(str)
    plain = plain.assign(algorithm_as_stored=plain.algorithm, algorithm=titles)
    setups = told_apart(plain)
    for axis, labels in select(choice.only, {axis: set(setups[axis]) for axis in LABELS}).items():
        setups = setups[setups[axis].isin(labels)]
    if choice.latest:
        for kind in KINDS:
            standings = history.standings(plain, kind)
            setups = setups.loc[[standings[v].is_newest for v in versions_of(setups, kind)]]
        setups = told_apart(plain.loc[setups.index])
    if setups.empty and choice.only:
        raise InputError(
            f"no stored run has all that report.only=[{', '.join(choice.only)}] asks for"
            f"{' in its newest version' * choice.latest}; see `antjam status OUTPUT`"
        )

    setups = setups.assign(position=setups.setup.map({s: at for at, s in enumerate(choice.order)}))
    for kind in LABELS:
        setups[f"{kind}_order"] = _ordinal(setups, kind, choice.names)
    setups["unit_order"] = setups.f_unit.map({unit: at for at, unit in enumerate(BUDGETS)})
    by = ["environment_order", "instance_order", *PACE, "m", "algorithm_order", "setup"]
    setups = setups.sort_values(by, ignore_index=True)
    return setups.assign(cell=setups.groupby(CELL_IDS, sort=False, dropna=False).ngroup())


def counted_once(
    setups: pd.DataFrame, runs: pd.DataFrame, failures: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Join the set-ups that differ only in whether diversity was measured, a run to each seed.

    The unmeasured one gives the id and the values; its twin adds diversity and further seeds.
    """
    measured = setups.setup.isin(runs.setup[runs.diversity.notna()])
    twins = setups.setup.loc[measured.sort_values(kind="stable").index]
    heads = twins.groupby([setups.cell, setups.algorithm_id]).transform("first")
    head_of = dict(zip(twins, heads, strict=True))

    def joined(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows[rows.setup.isin(head_of)]
        if not (is_twin := ~rows.setup.isin(heads)).any():  # no copy of a million rows, then
            return rows
        rows = rows.assign(setup=rows.setup.map(head_of).astype(str))
        return rows.loc[is_twin.sort_values(kind="stable").index]

    runs, failures, replicate = joined(runs), joined(failures), ["setup", "seed"]
    runs["twin_key"] = runs.key
    if heads.duplicated().any():
        twins_of_a_seed = runs.groupby(replicate)
        runs["twin_key"] = twins_of_a_seed.key.transform("last")
        runs["diversity"] = twins_of_a_seed.diversity.transform("first")
        runs = runs.drop_duplicates(replicate).sort_values(["seed", "setup"])
    tried = runs.loc[runs.seed.isin(failures.seed), replicate]
    finished = pd.MultiIndex.from_frame(failures[replicate]).isin(pd.MultiIndex.from_frame(tried))
    return (
        setups[setups.setup.isin(heads)].reset_index(drop=True),
        runs,
        failures[~finished].drop_duplicates(replicate),
    )


def bare_names(labels: pd.Series) -> pd.Series:
    """Strip what follows the name in `eil76[:38]`, `saco(rho=0.8)` or `mine #3fa2c1`."""
    return labels.astype(str).str.replace(AFTER_NAME, "", regex=True)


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
