"""The time of day at which each slot begins, if the slots' labels say that."""

import re
from collections.abc import Sequence
from itertools import pairwise

from antjam.core.instances.limits import quoted, refusal
from antjam.core.instances.readers.order import on_24_hours
from antjam.core.instances.readers.words import words_of

DAY = 24 * 60

_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[-./_]\d\d?[-./_]\d{4}")
_CLOCK = re.compile(r"(?<![\d.:])(\d\d?) ?[-:._h]([0-5]\d)(?::([0-5]\d))?(?!\d)")
_PACKED = re.compile(r"(?<!\d)([0-2]\d)([0-5][05])()(?!\d)")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_OF_HOURS = {"h", "hr", "hour", "hours", "uhr", "stunde", "heure", "hora", "ora", "uur", "clock"}
_OF_COUNTS = {"slot", "period", "periode", "state", "step", "interval", "day", "sheet", "matrix"}


def minutes_of(text: str) -> float | None:
    """Read one time of day, such as 07:30, 7:30pm, 9am or 16, as minutes since midnight."""
    match = re.fullmatch(
        r"(\d\d?)(?:[:.h-]?([0-5]\d)(?::([0-5]\d))?)?h?", on_24_hours([text.strip()])[0]
    )
    return _minutes(match) if match and _minutes(match) < DAY else None


def starts_of(place: str, labels: Sequence[str]) -> list[float] | None:
    """Return minutes since midnight, or None if the labels may only count the slots."""
    texts = [_DATE.sub(" ", text) for text in on_24_hours(labels)]
    fractions = set(re.findall(r"\d[.,](\d+)", " ".join(texts)))
    # 7.25 and 7.5 are hours, but 7.25 beside 7.20 or 7.30 is on the clock.
    are_decimal = fractions & {"5", "75"} or fractions & {"20", "25", "30"} == {"25"}
    are_packed = all(_PACKED.search(text) for text in texts if re.search(r"\d{4}", text))
    found = (_CLOCK.search(t) or (_PACKED.search(t) if are_packed else None) for t in texts)
    clocks = [None if are_decimal else clock for clock in found]
    numbers = [[float(n.replace(",", ".")) for n in _NUMBER.findall(text)] for text in texts]
    are_pairs = {*map(len, numbers)} == {2} and not re.search(r"\d[:h]\d", " ".join(texts))
    if are_pairs and all(own[1] == after[0] > own[0] for own, after in pairwise(numbers)):
        return _checked(place, labels, [60 * own[0] for own in numbers])  # as in 07-09 and 09-16
    hours = [own[0] if len(own) == 1 and own[0] < 24 else None for own in numbers]
    are_clocks = 2 * sum(map(bool, clocks)) >= len(labels) or (
        any(clocks) and None not in [c or h for c, h in zip(clocks, hours, strict=True)]
    )
    if not (are_clocks or _are_hours(labels, hours)):
        return None
    starts = [
        _minutes(clock) if clock else None if hour is None else 60 * hour
        for clock, hour in zip(clocks, hours, strict=True)
    ]
    return _checked(place, labels, starts)


def shown(minutes: float) -> str:
    """Write a time of day. A later day shows as in 00:15+1."""
    days, seconds = divmod(round(60 * minutes), 60 * DAY)
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return text.removesuffix(":00") + f"+{days}" * bool(days)


def _are_hours(labels: Sequence[str], hours: list[float | None]) -> bool:
    """Bare numbers are hours if a word says so, or if they do not count from 0 or 1."""
    words = {w for label in labels for w in words_of(label)}
    known = [h for h in hours if h is not None]
    if words & _OF_HOURS:
        return 2 * len(known) > len(hours)
    if words & _OF_COUNTS or len(known) < len(hours):
        return False
    is_whole_day = len(known) == 24 and "00" in labels[0]
    return is_whole_day or known[0] > 1 or known != [known[0] + step for step in range(len(known))]


def _checked(place: str, labels: Sequence[str], starts: Sequence[float | None]) -> list[float]:
    seen: dict[float, str] = {}
    for label, start in zip(labels, starts, strict=True):
        if start is None or start >= DAY:
            raise refusal(
                place, f"the slot {quoted(label)} names no time of day", "rename or remove it"
            )
        if start in seen:
            fault = (
                f"the slots {quoted(seen[start])} and {quoted(label)} both begin at {shown(start)}"
            )
            raise refusal(place, fault, "give the slots of one day")
        seen[start] = label
    return list(seen)


def _minutes(match: re.Match[str]) -> float:
    return 60 * int(match[1]) + int(match[2] or 0) + int(match[3] or 0) / 60
