"""Travel times that depend on the time of day."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.errors import InputError
from antjam.core.instances import limits
from antjam.core.instances.contents import Contents
from antjam.core.instances.distances import frozen
from antjam.core.instances.instance import Instance, numbers_of
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.series import read_series
from antjam.core.instances.readers.slots import DAY, minutes_of, shown, starts_of
from antjam.core.instances.readers.words import composed
from antjam.core.parameters import Parameter, show

PER_MINUTE = {"seconds": 60.0, "minutes": 1.0, "hours": 1 / 60}
_UNIT = Parameter("minutes", (str,), choices=tuple(PER_MINUTE))
_SLOT = Parameter(1.0, (float,), bounds={"at_least": 0.01, "at_most": 1e6})
_MOMENT = Parameter(0.0, (float,), bounds={"at_least": 0, "at_most": limits.MAX_VALUE})


class Timetable:
    """`times[k, i, j]` is the time from stop i to stop j at the pace of slot k.

    Give either each `slot`'s minutes, and they follow one another from 00:00 in a ring. Or give the
    times of day at which they `start`, and the last one lasts until the first comes again.

    `mean` is the instance with the mean of the matrices, and with the `names`.
    """

    def __init__(
        self,
        times: ArrayLike,
        *,
        slot: float | None = None,
        starts: Iterable[str] | None = None,
        names: Iterable[object] | None = None,
        unit: str = "minutes",
    ) -> None:
        try:
            stack = np.array(times, np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise InputError(f"times: give slots x n x n real numbers ({error})") from None
        if stack.ndim != 3 or stack.shape[1] != stack.shape[2] or not stack.size:
            raise InputError(f"times has the shape {stack.shape}; give slots x n x n")
        for number, matrix in enumerate(stack):
            locate = limits.in_array("times", matrix, f"[{number}, {{0}}, {{1}}]")
            limits.check_costs(matrix, locate)
            np.fill_diagonal(matrix, 0)
        if (slot is None) == (starts is None):
            raise InputError('a timetable needs either slot=15 or starts=["07:00", "09:30", …]')
        begins = None if starts is None else [moment_of("starts", str(start)) for start in starts]
        if begins is not None and not len(begins) == len({*begins}) == len(stack):
            raise InputError(f"starts must give {len(stack)} different times, one for each slot")
        mean = Instance.from_costs(_mean(stack), name="times", names=names)
        self._take(stack, mean, begins, slot, unit)

    @classmethod
    def load(
        cls,
        files: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
        *,
        slot: float | None = None,
        unit: str | None = None,
        layout: str | None = None,
        columns: Mapping[str, str | int] | None = None,
    ) -> Self:
        """Read whatever `replay` reads. `slot` and `unit` are for files that do not say them."""
        paths = Parameter((), (str,), is_list=True).check("files", files)
        title, contents = read_series(paths, Hints.checked(layout, columns, for_replay=True))
        return cls._of(title, contents, slot, unit)

    @classmethod
    def _of(cls, title: str, contents: Contents, slot: float | None, unit: str | None) -> Self:
        """Take over a file's matrices, without a copy."""
        starts, unit = starts_of(title, contents.periods), unit or contents.unit or "minutes"
        if unit not in PER_MINUTE:
            fault = f"its costs are {unit}, and a timetable needs times in one unit"
            raise limits.refusal(title, fault, "if they are such, say which, as in unit=minutes")
        if starts is None and slot is None:
            labels = ", ".join(contents.periods[:3])
            fault = f"the labels of its slots ({labels}, …) do not say when they begin"
            raise limits.refusal(title, fault, "give a slot's minutes, as in slot=60")
        if starts is not None and slot is not None and {*np.diff(sorted(starts))} != {slot}:
            note = f"its labels say when the slots begin, so slot={show(slot)} is not used"
            limits.warn(title, note)
        own, names, reading = cls.__new__(cls), contents.names, contents.account(title)
        mean = Instance.from_costs(_mean(contents.values), name=title)
        mean = replace(mean, given_names=names, positions=contents.display, reading=reading)
        own._take(np.ascontiguousarray(contents.values), mean, starts, slot, unit)
        return own

    def _take(
        self,
        times: NDArray[np.float64],
        mean: Instance,
        starts: list[float] | None,
        slot: Any,
        unit: str,
    ) -> None:
        self.mean, self.unit = mean, _UNIT.check("unit", unit)
        if starts is None:
            edges = _SLOT.check("slot", slot) * np.arange(len(times) + 1.0)
        else:
            times = times if starts == sorted(starts) else times[np.argsort(starts)]
            edges = np.append(np.sort(starts), min(starts) + DAY)
        # In its own unit: where each slot begins, and then where the first comes again.
        self.times, self.edges = frozen(times), frozen(edges * PER_MINUTE[self.unit])

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.times.flags.writeable = False  # as in `Instance`

    def __repr__(self) -> str:
        return f"<Timetable {self.mean.label}, {self.mean.size} stops, {self.slots}>"

    @property
    def slots(self) -> str:
        """Say in words when the slots begin."""
        edges = self.edges / PER_MINUTE[self.unit]
        if len({*np.diff(edges).round(6)}) == 1:
            each = f"{edges[1] - edges[0]:g} minutes from {shown(edges[0])}"
            return f"{len(self.times):,} slots of {each}, in a ring"
        starts = ", ".join(map(shown, edges[:-1][:48])) + ", …" * (len(self.times) > 48)
        return f"slots that begin at {starts}; the last lasts until {shown(edges[0])}"

    def without(self, names: Iterable[object]) -> Self:
        """Return the timetable without some stops, such as those that have been served."""
        numbers = numbers_of(self.mean.label, self.mean.names)
        gone = {number_of(self.mean, numbers, "a stop to leave out", name) for name in names}
        return self._among([stop for stop in range(self.mean.size) if stop not in gone])

    def _among(self, stops: list[int]) -> Self:
        if stops == list(range(self.mean.size)):
            return self
        own, old = object.__new__(type(self)), self.mean
        own.unit, own.edges, names = self.unit, self.edges, old.names
        times = self.times[np.ix_(range(len(self.times)), stops, stops)]
        own.times = frozen(np.ascontiguousarray(times))
        mean = Instance.from_costs(_mean(own.times), name=old.name, names=[names[s] for s in stops])
        own.mean = replace(mean, positions=None if old.positions is None else old.positions[stops])
        return own


def moment_of(key: str, value: object, unit: str = "minutes") -> float:
    """Return a time of day in a unit since midnight. A number is that already."""
    if not isinstance(value, str):
        return _MOMENT.check(key, value)
    if (minutes := minutes_of(value)) is None:
        raise InputError(f"{key} is {limits.quoted(value)}; give a time of day, such as 07:30")
    return minutes * PER_MINUTE[unit]


def number_of(instance: Instance, numbers: Mapping[str, int], key: str, name: object) -> int:
    """Find a stop by its name."""
    if (number := numbers.get(composed(name))) is None:
        by_lower = {own.lower(): own for own in numbers}
        close = [by_lower[own] for own in get_close_matches(str(name).lower(), by_lower, n=1)]
        fault = f"{key} is {limits.quoted(str(name))}, which is no stop of it"
        way_out = f"give a name such as {limits.quoted((close or instance.names)[0])}"
        raise limits.refusal(instance.label, fault, way_out)
    return number


def _mean(times: NDArray[np.float64]) -> NDArray[np.float64]:
    return times.mean(axis=0).clip(max=limits.MAX_VALUE)
