"""The anatomy of a label, `mine(ants=5) @ old/mine.py #3fa2c1`, and choosing labels by name."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from antjam.core.errors import InputError
from antjam.core.parameters import show

LABELS = ("instance", "environment", "algorithm")

KINDS = ("environment", "algorithm")  # the labels of what has parameters and versions
CELL = ["instance", "environment", "f", "f_unit", "m", "iterations"]
AFTER_NAME = r"([\[(]| [#@]).*"
AFTER_PARAMETERS = r"( @ .*| #[0-9a-f]{6})$"

_MOST_LISTED = 20


def label_of(label: str, origin: str | None, setting: str = "") -> str:
    """Add a setting to a label, and the file that tells it from a namesake."""
    if setting:
        label = f"{label[:-1]}, {setting})" if label.endswith(")") else f"{label}({setting})"
    return f"{label} @ {origin}" if origin else label


def select(
    only: Sequence[str], labels: Mapping[str, Collection[str]], key: str = "report.only"
) -> dict[str, set[str]]:
    """Return, for each axis that `report.only` speaks of, the labels that it means."""
    chosen: dict[str, set[str]] = {}
    for wanted in only:
        if not (found := meant(wanted, labels)):
            raise _unknown(key, wanted, [x for own in labels.values() for x in own])
        for axis, label in found:
            chosen.setdefault(axis, set()).add(label)
    return chosen


def control_of(wanted: str | None, algorithms: Collection[str]) -> str | None:
    """Return the one label that `statistics.control` means."""
    if wanted is None:
        return None
    found = sorted(label for _, label in meant(wanted, {"algorithm": algorithms}))
    if len(found) > 1:
        listed = ", ".join(f'"{label}"' for label in found[:_MOST_LISTED])
        raise InputError(f'statistics.control is "{wanted}", which may be {listed}; name one')
    if not found:
        raise _unknown("statistics.control", wanted, algorithms)
    return found[0]


def for_print(label: str, names: Mapping[str, object]) -> str:
    """Replace the whole label, or else its name, by what `report.labels` has for it."""
    given = {key.replace(" ", ""): str(name) for key, name in names.items()}
    for dropped in ("$^", AFTER_PARAMETERS, AFTER_NAME):
        if (start := re.sub(dropped, "", label)).replace(" ", "") in given:
            return given[start.replace(" ", "")] + label.removeprefix(start)
    return label


def meant(wanted: str, labels: Mapping[str, Collection[str]]) -> list[tuple[str, str]]:
    """Take the label itself; failing that, all versions of that variant, or all of that name."""
    for dropped in ("$^", AFTER_PARAMETERS, AFTER_NAME):
        if found := [
            (axis, label)
            for axis, own in labels.items()
            for label in own
            if re.sub(dropped, "", label).replace(" ", "") == wanted.replace(" ", "")
        ]:
            return found
    return []


def _unknown(key: str, wanted: str, labels: Collection[str]) -> InputError:
    close = get_close_matches(wanted, labels, n=1)
    listed = ", ".join(f'"{label}"' for label in close or sorted(labels)[:_MOST_LISTED])
    hint = f"did you mean {listed}?" if close else f"choose from {listed}."
    return InputError(
        f'{key} has "{wanted}", which labels nothing in this report; {hint} '
        "`antjam status OUTPUT` lists the labels."
    )


def in_words(columns: Any) -> str:
    """Say in words which set-up a row belongs to."""
    unit = "" if columns["f_unit"] == "iterations" else f" {columns['f_unit']}"
    m = (
        ""
        if columns["m"] is None or math.isnan(columns["m"])
        else f", m={show(float(columns['m']))}"
    )
    return "{algorithm} on {instance}, {environment}, f={f}".format_map(columns) + unit + m
