"""The order of periods that are named, whether as files or in a column."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from antjam.core.instances.limits import quoted, warn

_TWELVE_HOURS = re.compile(r"(?<!\d)(\d{1,2})(?:[-:._h]?([0-5]\d))?[ _-]?([ap])\.?m\.?(?![a-z])")
_WORDS = re.compile(r"(?<![a-z])(?:12[ _-]?)?(?:(noon|midday)|midnight)(?![a-z])")
_PLAIN = re.compile(r"\d{4}-\d\d-\d\d([ t]\d[\d:]*)?|\d+([:h]\d\d)*(\.[27]?[05]0?)?( ?[ap]m)?")
_RANGE = re.compile(
    r"(?<![a-z\d:.])(?<!\d-)(\d\d?)(:\d\d)? ?(?:[-–]|to) ?(\d\d?)(?::\d\d)? ?([ap])m"
)
_DATE = re.compile(r"(?<!\d)(\d\d?)([-./_])(\d\d?)\2((?:19|20)\d\d)(?!\d)")
_MONTH = re.compile(r"\d[ _-]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_CYCLES = (
    "mon(day|tag)?|lundi tue(s|sday)?|dienstag|mardi wed(nesday)?|mittwoch|mercredi "
    "thu(rs?|rsday)?|donnerstag|jeudi fri(day)?|freitag|vendredi sat(urday)?|samstag|samedi "
    "sun(day)?|sonntag|dimanche",
    "morning|morgens?|matin noon|midday|mittags?|midi afternoon|nachmittags? "
    "evening|abends?|soir night|nachts?|nuit",
)


def is_plain(names: Sequence[str]) -> bool:
    """Say whether names differ in just one number, time of day or ISO date."""
    shapes = {_PLAIN.sub("\n", name.casefold()) for name in names}
    return len(shapes) == 1 and shapes.pop().count("\n") == 1


def is_sure(names: Sequence[str]) -> bool:
    """Say whether times decide the order of names, and not the alphabet or a guess at dates."""
    whole = " ".join(names).casefold()
    fields = [{int(date[at]) for date in _DATE.findall(whole) if date[1] != "."} for at in (0, 2)]
    if _MONTH.search(whole) or all(len(field) > 1 and max(field) <= 12 for field in fields):
        return False
    steps = (zip(*two, strict=False) for two in pairwise(sorted(map(in_time(names), names))))
    return not any(next((type(a) is str and a for a, b in step if a != b), 0) for step in steps)


def warn_of_untimed(place: object, names: Sequence[str]) -> None:
    """Costs such as `free_flow` may stand among those of the hours without being a period."""
    key = in_time(names)
    if 0 < 2 * len(untimed := [name for name in names if len(key(name)) == 1]) < len(names):
        note = f"{quoted(untimed[0])} names no time, but is replayed as a period like the others"
        warn(place, f"{note}; remove it, or put its time into its name")


def in_time(names: Sequence[str]) -> Callable[[str], list[str | float]]:
    """Return a key: hour_2 before hour_10, 07 before 07-30, 9am before 5pm, mon before fri."""
    whole = " ".join(names).casefold()
    without_twelve_hours = _converter(whole)
    # 0730 beside 08, and 7.5 beside 7.25. Other such numbers are counts or versions.
    has_packed = all(re.search(rf"(?<!\d){n}(?!\d)", whole) for n in (r"0\d[0-5]\d", r"\d\d?"))
    fractions = set(re.findall(r"\d[.,](\d+)", whole))
    number = r"\d+(?:[.,]\d+)?" if fractions <= {"0", "00", "25", "5", "50", "75"} else r"\d+"
    dates = _DATE.findall(whole)
    iso = r"\4-\1-\3" if any(int(date[2]) > 12 for date in dates) else r"\4-\3-\1"
    cycles = [[f"(?<![a-z])({word})(?![a-z])" for word in cycle.split()] for cycle in _CYCLES]
    cycles = [c for c in cycles if all(re.search("|".join(c), name.casefold()) for name in names)]

    def key(name: str) -> list[str | float]:
        text = _DATE.sub(iso, name.casefold())
        if cycles and (date := re.search(r"\d{4}-\d\d?-\d\d?", text)):  # it outranks a weekday
            text = f"{date[0]} {text}"
        for rank, word in (step for cycle in cycles for step in enumerate(cycle)):
            text = re.sub(word, f"({rank})", text)
        text = without_twelve_hours(text)
        if has_packed:
            text = re.sub(r"(?<!\d)(\d\d)(\d\d)(?!\d)", r"\1:\2", text)
        parts = re.split(f"({number})", text, flags=re.ASCII)
        return [float(p.replace(",", ".")) if at % 2 else p for at, p in enumerate(parts)]

    return key


def on_24_hours(names: Sequence[str]) -> list[str]:
    """Write 9pm, and the start of 9-11pm, as 21:00."""
    return list(map(_converter(" ".join(names).casefold()), map(str.casefold, names)))


def _converter(whole: str) -> Callable[[str], str]:
    has_twelve_hours = bool(_TWELVE_HOURS.search(whole))
    has_ranges = not re.search(r"-(00|1[3-9]|[2-5]\d) ?[ap]m", whole)  # 7-30am is none

    def converted(text: str) -> str:
        text = _RANGE.sub(_start_of_range, text) if has_ranges else text
        if has_twelve_hours:
            text = _WORDS.sub(lambda match: "12pm" if match[1] else "12am", text)
            text = _TWELVE_HOURS.sub(_on_24_hours, text)
        return text

    return converted


def _start_of_range(match: re.Match[str]) -> str:
    is_pm = (match[4] == "p") != (int(match[1]) % 12 > int(match[3]) % 12)  # as in 11-1pm
    return f"{match[1]}{match[2] or ''}{'pm' if is_pm else 'am'}"


def _on_24_hours(match: re.Match[str]) -> str:
    return f"{int(match[1]) % 12 + 12 * (match[3] == 'p')}:{match[2] or '00'}"
