"""The anatomy of a label, `mine(ants=5) @ old/mine.py #3fa2c1`, and choosing labels by name."""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches

from antjam.core.errors import InputError

LABELS = ("instance", "environment", "algorithm")

AFTER_NAME = r"([\[(]| [#@]).*"
AFTER_PARAMETERS = r"( @ .*| #[0-9a-f]{6})$"

_MOST_LISTED = 20


def select(only: Sequence[str], labels: Mapping[str, Collection[str]]) -> dict[str, set[str]]:
    """Return, for each axis that `report.only` speaks of, the labels that it means."""
    chosen: dict[str, set[str]] = {}
    for wanted in only:
        if not (meant := _meant(wanted, labels)):
            raise _unknown(wanted, sorted(label for own in labels.values() for label in own))
        for axis, label in meant:
            chosen.setdefault(axis, set()).add(label)
    return chosen


def _meant(wanted: str, labels: Mapping[str, Collection[str]]) -> list[tuple[str, str]]:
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


def _unknown(wanted: str, labels: list[str]) -> InputError:
    close = get_close_matches(wanted, labels, n=1)
    listed = ", ".join(f'"{label}"' for label in close or labels[:_MOST_LISTED])
    hint = f"did you mean {listed}?" if close else f"choose from {listed}."
    return InputError(
        f'report.only has "{wanted}", which labels nothing in this report; {hint} '
        "`antjam status OUTPUT` lists the labels."
    )
