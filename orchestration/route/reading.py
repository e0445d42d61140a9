"""From a file and the keys to what the planner is asked."""

import os
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from antjam.core import Instance
from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import Rule, from_matrix
from antjam.core.instances.limits import check_size, refusal, warn
from antjam.core.instances.load import instance_of, locate
from antjam.core.instances.matching import rows_of
from antjam.core.instances.readers import read_contents
from antjam.core.instances.readers.formats.files import name_of
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.series import files_of, read_series
from antjam.core.instances.readers.stack import stacked
from antjam.core.instances.timetable import PER_MINUTE, Timetable, moment_of
from antjam.core.instances.vehicles import Wishes
from antjam.orchestration.route.settings import Settings


@dataclass(frozen=True)
class Question:
    """`terms` are the planner's. `unit` is that of the costs; they are times if it `has_times`."""

    stops: Instance | Timetable
    terms: dict[str, Any]
    unit: str
    degrees: np.ndarray | None  # each stop's longitude and latitude
    reading: list[str]
    files: list[Path]

    @property
    def instance(self) -> Instance:
        return self.stops.mean if isinstance(self.stops, Timetable) else self.stops

    @property
    def has_times(self) -> bool:
        return self.unit in PER_MINUTE


def read(source: str, settings: Settings) -> Question:
    wishes = Wishes(**asdict(settings.vehicles))
    column = settings.service if isinstance(settings.service, str) else None
    given = Hints.checked(settings.cities.layout, settings.cities.columns)
    of_stops = given.for_vehicles(bool(wishes.capacity), wishes.need_a_column)
    of_stops = replace(of_stops, is_for_a_route=True, service=column)
    if settings.stops is None:
        title, costs = _costs_in(source, of_stops)
        table, place = costs, source
    else:
        title, costs = _costs_in(source, given.for_costs())
        table, place = read_contents(locate(settings.stops), of_stops.for_stops()), settings.stops
        if costs.rule != Rule.EXPLICIT:
            raise refusal(source, "it has coordinates of its own", "leave out stops=")
    if costs.periods and (wishes.settings or table.capacity):
        fault = "it has several slots, and antjam does not model vehicles under the clock"
        raise refusal(source, fault, "name the matrix of one slot, or leave out the vehicles")
    starts_at_depot = (table.capacity or wishes.capacity) and wishes.depot is None
    wishes = replace(wishes, depot=settings.start) if starts_at_depot else wishes

    timetable = Timetable._of(title, costs, settings.slot, settings.unit) if costs.periods else None
    if timetable and table is costs:
        instance, reading = timetable.mean, [timetable.mean.reading]
    else:
        instance = instance_of(table, place, 1.0, settings.cities.metric, wishes)
        reading = [instance.reading]
    service, degrees = _service(place, table, instance, settings), _degrees(table, instance)
    if table is not costs:
        rows, how = rows_of(instance, costs, title)
        reading.append(f"{costs.account(title)}; {how}")
        if timetable:
            timetable = timetable._among(rows)
            instance = timetable.mean = replace(instance, geometry=timetable.mean.geometry)
        else:
            matrix = from_matrix(costs.values[np.ix_(rows, rows)])
            instance = replace(instance, geometry=matrix, best_known=None)

    instance, unit, fact = _measured(source, costs, instance, settings)
    reading.append(f"{fact}; {timetable.slots}" if timetable else fact)
    if settings.slot and not timetable:
        warn(source, "it has only one matrix, so slot= is not used")
    scale = PER_MINUTE.get(unit, 1.0)
    terms = {
        "start": None if starts_at_depot else settings.start,
        "end": settings.end,
        "depart": None if settings.depart is None else scale * moment_of("depart", settings.depart),
        "service": {name: scale * own for name, own in service.items()}
        if isinstance(service, dict)
        else scale * service,
    }
    files = [*files_of([source]), *files_of([settings.stops] if settings.stops else [])]
    return Question(timetable or instance, terms, unit, degrees, reading, files)


def _costs_in(source: str, hints: Hints) -> tuple[str, Contents]:
    """Read a file as `instances` would, or else as `replay` would."""
    several = replace(hints.for_costs(), for_replay=True, shown_key="cities")
    if files_of([source]) == [Path(os.path.expanduser(source))]:  # noqa: PTH111 (no folder or pattern)
        try:
            title, contents = name_of(file := locate(source)), read_contents(file, hints)
            contents = stacked([(source, "", contents)]) if contents.periods else contents
        except InputError:
            with suppress(InputError):
                if (found := read_series([source], several))[1].periods[1:]:
                    return found
            raise
    else:
        title, contents = read_series([source], several)
    if len(contents.periods) == 1:
        contents = contents._replace(values=contents.values[0], periods=())
    return title, contents


def _service(
    place: str, table: Contents, instance: Instance, settings: Settings
) -> float | dict[str, float]:
    if not isinstance(settings.service, str):
        return settings.service
    if table.service is None:
        fault = f'service is "{settings.service}", but it is no table of stops with such a column'
        raise refusal(place, fault, "give minutes, as in service=5, or name that table with stops=")
    values, locate_stop = table.service.values, table.service.locate
    rows = dict(zip(instance.names, instance.rows.tolist(), strict=True))
    start = rows.get(settings.start or instance.names[0])
    for row in rows.values():
        at, text = locate_stop(row)
        if not (0 <= values[row] < 1e12 or (row == start and not text)):
            fault = f'has the service "{text}"' if text else "has its service missing"
            raise InputError(f"{at} {fault}; give its minutes as a plain number, or 0")
    return {name: float(np.nan_to_num(values[row])) for name, row in rows.items()}


def _degrees(table: Contents, instance: Instance) -> np.ndarray | None:
    points, rule = instance.positions, instance.geometry.rule  # which cities.metric may have set
    if points is not None and rule == Rule.GEO:  # written as DDD.MM
        return np.trunc(points) + 5 * (points - np.trunc(points)) / 3
    return points if rule == Rule.GREAT_CIRCLE or table.is_on_globe else None


def _measured(
    source: str, costs: Contents, instance: Instance, settings: Settings
) -> tuple[Instance, str, str]:
    """Return the instance in its final costs, their unit, and a sentence on that."""
    is_globe = instance.geometry.rule in (Rule.GEO, Rule.GREAT_CIRCLE)
    unit = "km" if is_globe else settings.unit or costs.unit
    if (settings.speed and (unit in PER_MINUTE or costs.periods)) or (settings.unit and is_globe):
        key = "speed" if unit in PER_MINUTE or costs.periods else "unit"
        raise refusal(source, f"its costs are {unit or 'times'}", f"leave out {key}=")
    if settings.speed:
        check_size(f"{source} with a speed", instance.size, matrix=True)
        minutes = from_matrix(instance.distances() * (60 / settings.speed))
        each = "km" if is_globe else "units of distance"
        fact = f"Times are minutes, at {settings.speed:g} {each} an hour"
        return replace(instance, geometry=minutes, best_known=None), "minutes", fact
    if not unit:
        return instance, "minutes", "Costs are taken as minutes, as the file names no unit"
    if unit not in PER_MINUTE and (settings.depart or settings.service):
        fault = f"its costs are {unit}, which give no times for depart= or service="
        raise refusal(source, fault, "add a speed, as in speed=30 for 30 km an hour")
    return instance, unit, f"{'Times' if unit in PER_MINUTE else 'Costs'} are {unit}"
