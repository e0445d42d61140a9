"""Overrides in Hydra's grammar, which is stricter about paths than users are."""

import functools
import itertools
import math
import os
import re
import shlex
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from hydra.errors import HydraException

from antjam.core.errors import InputError
from antjam.orchestration.config.hydra_internals import grammar, new_parser, quoted
from antjam.orchestration.output import redact

MAX_JOBS = 10_000
SPACE = re.compile(r"\s*(interval|range|choice|tag|int|float|sort|shuffle)\s*\(")

_PATH_KEYS = ("instances", "algorithms", "environments", "experiment", "output", "params")
_FILE_KEYS = ("include", "tune.test_instances", "report.published", "statistics.measure")
_TEXT_KEYS = ("output", "executor.address", "vehicles.depot")
_MOST_COMMAS = 8
_ITEM = r"""\s*"[^"]*"|\s*'[^']*'|(?:\([^()]*\)|[^,])+"""
_QUOTES = ("'", '"')

_parser = functools.cache(new_parser)


class Override(NamedTuple):
    key: str
    value: Any
    deletes: bool = False


def parse(text: str | Override) -> Override:
    """Read one `key=value`. A leading + or ++ changes nothing, as every key is checked anyway."""
    if isinstance(text, Override):
        return text
    parsed = _parse(text)
    if parsed.is_sweep_override():
        key, _, value = redact(text).partition("=")
        ways = ["add -m for a separate job per value"]
        if key not in ("experiment", "executor", *_TEXT_KEYS):
            listed = "a,b,c" if "(" in value else value
            ways.insert(0, f"write {shlex.quote(f'{key}=[{listed}]')} for one grid")
        if key.startswith("params."):
            ways.append("tune it with `antjam tune`")
        if key in ("instances", "experiment", "output"):
            ways.append(f"write {shlex.quote(f'{key}={quoted(value)}')} if it is one path")
        raise InputError(f'"{key}={value}" has several values; {", or ".join(ways)}')
    return Override(parsed.key_or_group, parsed.value(), parsed.is_delete())


def parse_with_space(text: str) -> Override:
    key, _, value = text.lstrip("+").partition("=")
    if key.startswith(("params.", "variants.")) and _parse(text).is_sweep_override():
        return Override(key, value if SPACE.match(value) else f"choice({value})")
    return parse(text)


def sweep_in(place: str, text: str) -> Any:
    """Return Hydra's reading of a text that `SPACE` matches."""
    with suppress(HydraException, RecursionError):
        if (parsed := _parser().parse_override(f"key={text}")).is_sweep_override():
            return parsed.value()
    raise InputError(
        f'{place} is "{text}"; write interval(0.1,0.9), tag(log,interval(0.01,1)), range(0,7) or '
        "choice(a,b). Within {} or [] in a file, put it in quotes"
    )


def sweep(
    texts: Sequence[str], choices: Callable[[str], list[str]]
) -> list[tuple[list[Override], list[Override]]]:
    """Return each job's overrides, and those of them that tell it from the other jobs."""
    axes = [_values(text, choices) for text in texts]
    if math.prod(map(len, axes)) > MAX_JOBS:
        raise InputError(
            f"the multirun has more than {MAX_JOBS:,} jobs; sweep fewer values, or give lists "
            "such as 'f=[20,100]', which make one grid"
        )
    swept = [len(axis) > 1 for axis in axes]
    return [(list(job), list(itertools.compress(job, swept))) for job in itertools.product(*axes)]


def _values(text: str, choices: Callable[[str], list[str]]) -> list[Override]:
    parsed = _parse(text)
    if not parsed.is_sweep_override():
        return [parse(text)]
    key, value = parsed.key_or_group, parsed.value()
    if isinstance(value, grammar.Glob):
        values = value.filter(choices(key))
    elif isinstance(value, grammar.RangeSweep) and isinstance(value.range(), grammar.FloatRange):
        values = list(itertools.islice(decimal_range(value), MAX_JOBS + 1))
    elif parsed.is_discrete_sweep():
        values = list(itertools.islice(parsed.sweep_string_iterator(), MAX_JOBS + 1))
    else:
        values = []
    if not values:
        raise InputError(f'"{redact(text)}" gives no list of values; write {key}=a,b or range(a,b)')
    return [parse(f"{key}={item}") for item in dict.fromkeys(values)]


def decimal_range(sweep: grammar.RangeSweep) -> Iterator[str]:
    """Count in the decimals that were typed. Hydra takes 0.1 + 0.2 for 0.30000000000000004."""
    start, stop, step = (Decimal(f"{end:.15g}") for end in (sweep.start, sweep.stop, sweep.step))
    if step and (start + stop + step).is_finite():
        for number in range(math.ceil((stop - start) / step)):
            yield repr(float(start + number * step))


def _parse(text: str) -> grammar.Override:
    key, equals, value = text.partition("=")
    if not equals and not text.startswith("~"):
        raise InputError(
            f'"{redact(text)}" is not of the form key=value. A path or a list with spaces needs '
            "quotes: 'instances=my stops.csv' 'f=[20, 100]'"
        )
    if key.lstrip("+") == "hydra.searchpath":
        raise InputError("hydra.searchpath is not used; write --config-dir DIR instead")
    if key.lstrip("+~").partition(".")[0].partition("/")[0] == "hydra":
        raise InputError(
            f'"{key}" has no effect: antjam writes only to `output`, and `executor` says where '
            "it runs. Leave it out"
        )
    for attempt in _readings(key.lstrip("+"), value) if equals else [None]:
        try:
            parsed = _parser().parse_override(text if attempt is None else f"{key}={attempt}")
        except (HydraException, RecursionError):
            continue
        if parsed.package is None:
            return parsed
    if value.count("[") > value.count("]"):
        raise InputError(
            f'the list in "{redact(text)}" does not end; write it without spaces, or in quotes: '
            "'f=[20, 100]'"
        )
    raise InputError(
        f'cannot read "{redact(text)}". Write key=value or key=[a,b]; a value with commas '
        """or other signs needs two kinds of quotes: 'instances=[eil76,"my (new), stops.csv"]'"""
    )


def _readings(key: str, value: str) -> list[str]:
    """List the ways to read a value, best first: as typed, and with paths put in quotes."""
    if key in ("report.only", "report.traces.only"):
        return [_labels(value)]
    if (
        re.fullmatch(r"(cities|params\.\w+)\.columns(\.\w+)?|report\.colours(\.\w+)?", key)
        and value != "null"
    ):
        return [_columns(value)]
    names_file = key in _FILE_KEYS or re.fullmatch(r"variants\.[^.]+\.algorithm", key)
    if key.partition(".")[0] not in _PATH_KEYS and key not in _TEXT_KEYS and not names_file:
        return [value]
    if value[:1] in _QUOTES:
        return [value]
    if key in _TEXT_KEYS and "," not in value and value != "null":
        return [quoted(value)]
    if _is_path(value):
        return [quoted(value)]
    is_list = re.fullmatch(r"\[[^\[\]]*\]", value)
    if not is_list and value[:1] in ("[", "{"):
        return [value]
    pieces = re.findall(r"""\s*"[^"]*"|\s*'[^']*'|[^,]+""", value[1:-1] if is_list else value)
    items = _rejoined(pieces)
    joined = ",".join(map(_as_text, items))
    readings = [value, f"[{joined}]" if is_list else joined]
    return readings if len(items) == len(pieces) else readings[1:]


def _labels(value: str) -> str:
    """Quote labels as they are copied from a report, such as `miaco(ants=5, beta=2) #3fa2c1`."""
    inner = value[1:-1] if value[:1] + value[-1:] == "[]" else value
    labels = [label.strip() for label in re.findall(_ITEM, inner) if inner != "null"]
    return f"[{','.join(map(_as_text, labels))}]"


def _columns(value: str) -> str:
    """Quote the names in `{x: Länge (m), y: 2}`. A number stays one, as it counts columns."""

    def column(name: str) -> str:
        return name if name.isascii() and name.isdigit() else _as_text(name)

    if value[:1] + value[-1:] != "{}":
        return column(value)
    pairs = re.findall(rf"([^,:]+):({_ITEM})", value[1:-1])
    if len(pairs) <= value.count(",") - sum(name.count(",") for _, name in pairs):
        return value
    return f"{{{','.join(f'{role.strip()}:{column(name.strip())}' for role, name in pairs)}}}"


def _as_text(value: str) -> str:
    return value if value[:1] in _QUOTES else quoted(value)


def _rejoined(pieces: list[str]) -> list[str]:
    """Mend the paths of existing files that a list has split at their commas."""
    items, start = [], 0
    while start < len(pieces):
        ends = range(start + 1, min(start + 1 + _MOST_COMMAS, len(pieces)) + 1)
        end = next((e for e in ends if _is_path(",".join(pieces[start:e]).strip())), start + 1)
        items.append(",".join(pieces[start:end]).strip())
        start = end
    return items


def _is_path(value: str) -> bool:
    is_plain = re.fullmatch(r"[^./,]*|\d*\.\d+", value)
    return not is_plain and os.path.exists(os.path.expanduser(value))  # noqa: PTH110, PTH111
