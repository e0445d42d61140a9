"""One day's travel times, met by a round that leaves later and later."""

import math

import numpy as np

from antjam.core.costs.clock import Clock, clock_of, usual_times
from antjam.core.costs.costs import Costs
from antjam.core.environments.cache import PREPARED
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.replay import Replay
from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import from_matrix
from antjam.core.instances.readers.slots import DAY, shown
from antjam.core.instances.timetable import PER_MINUTE, Timetable, moment_of
from antjam.core.parameters import parameter
from antjam.core.problems import TimedTour


class Departures(Replay):
    """Each period is a later departure of one round, whose travel times depend on the clock.

    It reads what `replay` reads. After the day's last departure, the first comes again.
    """

    name = "departures"

    depart: str | None = parameter(None, "the first, as in 07:30; null for the first slot's start")
    every: float = parameter(60.0, "the minutes from one to the next", at_least=1, at_most=DAY)
    slot: float | None = parameter(None, "a slot's minutes, if the labels do not say", above=0)
    service: float = parameter(0.0, "minutes at each stop but the first", at_least=0, at_most=1e9)
    unit: str | None = parameter(
        None, "of the times, if the file does not say", choices=tuple(PER_MINUTE)
    )

    def validate(self) -> None:
        super().validate()
        if self.instance.fleet:
            raise InputError(
                f"departures cannot take the vehicles of {self.instance.label}, as antjam does not "
                "model vehicles under the clock; use replay, which holds each slot still"
            )

    def _take(self, contents: Contents) -> None:
        """The labels decide the slots, so they enter the key."""
        self._timetable = table = Timetable._of(self._title, contents, self.slot, self.unit)
        first = table.edges[0] / PER_MINUTE[table.unit]
        first = first if self.depart is None else moment_of("departures.depart", self.depart)
        self._moments = first + self.every * np.arange(math.ceil((DAY - first) / self.every))
        self.periods = tuple(map(shown, self._moments))
        self.reading += (
            f"; times in {table.unit}; {table.slots}; the first departure is at {self.periods[0]}"
        )
        self._extend_digest([table.unit, *table.edges.tolist()])

    @property
    def _kind(self) -> type[TimedTour]:
        return TimedTour

    def _problem(self, period: int) -> TimedTour:
        table, cities = self._timetable, np.arange(self.instance.size)
        depart, service = (
            PER_MINUTE[table.unit] * float(own)
            for own in (self._moments[period % len(self._moments)], self.service)
        )
        clock = clock_of(table, depart, cities, cities, np.where(cities > 0, service, 0.0))
        return TimedTour(clock, f"{self._digest} {depart!r} {service!r}")

    def _landscape(self, period: int) -> Landscape:
        problem = self._problem(period)
        key = self.name, problem.digest
        return Landscape(PREPARED.get(key, lambda: guide_to(problem.clock)), key).posing(problem)


def guide_to(clock: Clock) -> Costs:
    """Return the costs that guide a search. Under the clock, the direction always matters."""
    return Costs(from_matrix(usual_times(clock)), False)
