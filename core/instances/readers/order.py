"""The order of periods that are named, whether as files or in a column."""

import re
from collections.abc import Callable, Sequence

_TWELVE_HOURS = re.compile(r"(?<!\d)(\d{1,2})(?:[-:._h]?([0-5]\d))?[ _-]?([ap])\.?m\.?(?![a-z])")
_WORDS = re.compile(r"(?<![a-z])(?:12[ _-]?)?(?:(noon|midday)|midnight)(?![a-z])")
_TIME = re.compile(r".*(\d[:h]\d\d|\d ?[ap]\.?m|\d{4}-\d\d-\d\d).*|[\d.,]+h?", re.IGNORECASE)


def is_time(name: str) -> bool:
    return bool(_TIME.fullmatch(name))


def in_time(names: Sequence[str]) -> Callable[[str], list[str | float]]:
    """Return a key that puts hour_2 before hour_10, 07 before 07-30, and 9am before 5pm."""
    whole = " ".join(names).casefold()
    has_twelve_hours = bool(_TWELVE_HOURS.search(whole))
    # 0730 beside 08, and 7.5 beside 7.25. Other such numbers are counts or versions.
    has_packed = re.search(r"(?<!\d)0\d[0-5]\d(?!\d)", whole) and re.search(
        r"(?<!\d)\d\d?(?!\d)", whole
    )
    fractions = set(re.findall(r"\d[.,](\d+)", whole))
    number = r"\d+(?:[.,]\d+)?" if fractions <= {"0", "00", "25", "5", "50", "75"} else r"\d+"

    def key(name: str) -> list[str | float]:
        text = name.casefold()
        if has_twelve_hours:
            text = _WORDS.sub(lambda match: "12pm" if match[1] else "12am", text)
            text = _TWELVE_HOURS.sub(_on_24_hours, text)
        if has_packed:
            text = re.sub(r"(?<!\d)(\d\d)(\d\d)(?!\d)", r"\1:\2", text)
        parts = re.split(f"({number})", text, flags=re.ASCII)
        return [float(p.replace(",", ".")) if at % 2 else p for at, p in enumerate(parts)]

    return key


def _on_24_hours(match: re.Match[str]) -> str:
    return f"{int(match[1]) % 12 + 12 * (match[3] == 'p')}:{match[2] or '00'}"
