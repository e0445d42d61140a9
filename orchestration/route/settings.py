"""The keys of `antjam route`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from antjam.core.instances.limits import MAX_VALUE
from antjam.core.instances.readers.hints import LAYOUTS
from antjam.core.instances.timetable import PER_MINUTE
from antjam.core.parameters import parameter
from antjam.orchestration.config.compose import load_options
from antjam.orchestration.config.schema import MAX_SEED

# These are taken as they are typed, whatever signs they hold.
_TEXTS = ("start", "end", "depart", "service", "stops", "output", "algorithm")


@dataclass(frozen=True)
class Reading:
    metric: str | None = parameter(None, "euc_2d or exact, in place of the file's distances")
    layout: str | None = parameter(None, "if a table could be several", choices=LAYOUTS)
    columns: dict[str, str | int] | None = parameter(None, "a table's columns")


@dataclass(frozen=True)
class Fleet:
    capacity: float | None = parameter(None, "what a vehicle can carry")
    depot: str | int | None = parameter(None, "the depot's name")
    demand_seed: int | None = parameter(None, "if set, demands are drawn with this seed")
    max_demand: int | None = parameter(None, "the largest drawn demand")


@dataclass(frozen=True)
class Settings:
    seconds: float | None = parameter(None, "the time to search", above=0, at_most=1e7)
    seed: int = parameter(0, "of the search", at_least=0, at_most=MAX_SEED)
    algorithm: str = parameter("memetic", "a name, or the path of a Python file")
    start: str | None = parameter(None, "a stop's name")
    end: str | None = parameter(None, "a stop's name, or any")
    depart: str | None = parameter(None, "the time of day")
    slot: float | None = parameter(None, "a slot's minutes", above=0)
    service: float | str = parameter(
        0.0, "minutes at each stop, or a column", at_least=0, at_most=MAX_VALUE / 60
    )
    stops: str | None = parameter(None, "a table of the stops, beside a file of travel times")
    unit: str | None = parameter(None, "of the times in the file", choices=tuple(PER_MINUTE))
    speed: float | None = parameter(
        None, "turns distances into minutes, per hour", at_least=1e-6, at_most=1e12
    )
    output: tuple[str, ...] = parameter(
        (), "a .csv, .geojson, .gpx, .png, .pdf or .svg; may be repeated"
    )
    cities: Reading = field(default_factory=Reading)
    vehicles: Fleet = field(default_factory=Fleet)


def settings_of(words: Sequence[str]) -> Settings:
    typed = [word for word in words if word.startswith(tuple(f"{key}=" for key in _TEXTS))]
    pairs = [word.partition("=")[::2] for word in typed]
    texts: dict[str, Any] = dict(pairs)
    texts["output"] = [text for key, text in dict.fromkeys(pairs) if key == "output" and text]
    with suppress(ValueError, KeyError):
        texts["service"] = float(texts["service"])
    return load_options(Settings, [word for word in words if word not in typed], texts)
