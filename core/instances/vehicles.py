"""From a file's cities and the keys `vehicles.*` to a depot, demands and a capacity."""

import shlex
from dataclasses import asdict, dataclass
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from antjam.core.draws import key_of, uniforms
from antjam.core.errors import InputError
from antjam.core.instances.contents import Contents
from antjam.core.instances.fleet import CAPACITY, Demands, Fleet
from antjam.core.instances.limits import quoted, refusal, warn
from antjam.core.instances.readers.words import composed, folded
from antjam.core.parameters import Parameter, show

_DEPOT = Parameter("", (str, int))
_SEED = Parameter(0, (int,), bounds={"at_least": 0, "at_most": 2**63 - 1})
_MOST = Parameter(1, (int,), bounds={"at_least": 1, "at_most": 10**9})
_DRAWN_PER_VEHICLE = 5  # of the largest demands, so a route has about twice as many customers


@dataclass(frozen=True)
class Wishes:
    """What the user says of the vehicles. With none of it, the file decides."""

    capacity: float | None = None
    depot: str | int | None = None
    demand_seed: int | None = None
    max_demand: int | None = None

    def __post_init__(self) -> None:
        for key, limits in zip(asdict(self), (CAPACITY, _DEPOT, _SEED, _MOST), strict=True):
            if (value := getattr(self, key)) is not None:
                object.__setattr__(self, key, limits.check(f"vehicles.{key}", value))
        if self.max_demand and self.demand_seed is None:
            raise InputError(
                f"vehicles.max_demand is {self.max_demand}, but no demands are drawn; add "
                "vehicles.demand_seed=0, or leave it out"
            )

    @property
    def settings(self) -> list[str]:
        """Those that are given, as a label shows them."""
        return [f"{key}={show(value)}" for key, value in asdict(self).items() if value is not None]

    @property
    def need_a_column(self) -> bool:
        return self.capacity is not None and self.demand_seed is None

    def depot_of(self, place: str, contents: Contents) -> int:
        if self.depot is None:
            if (demands := contents.demands) and demands.marked:
                name = shlex.quote(_name_of(contents, demands.marked))
                raise InputError(
                    f"{demands.locate(demands.marked)[0]} is called a depot, but is not the first; "
                    f"move its row to the top, or write vehicles.depot={name}"
                )
            return contents.depot
        names, wanted = list(map(composed, contents.names or range(contents.size))), str(self.depot)
        found = [row for row, name in enumerate(names) if name == composed(wanted)]
        found = found or [row for row, name in enumerate(names) if folded(name) == folded(wanted)]
        if len(found) != 1:
            fault = f"vehicles.depot is {quoted(wanted)}, the name of {len(found) or 'no'} stops"
            close = get_close_matches(wanted, names, n=1) or names[:1]
            way_out = f"give a name such as {quoted(close[0])}"
            raise refusal(place, fault, "give the depot a name of its own" if found else way_out)
        return found[0]

    def fleet_of(
        self, place: str, contents: Contents, order: NDArray[np.int64]
    ) -> tuple[Fleet | None, str]:
        """Return the fleet for the cities in this order, if there is one, and say what it is."""
        if not (capacity := self.capacity or contents.capacity):
            if self.settings:
                fault = f"vehicles.{self.settings[0]} is set, but the vehicles have no capacity"
                raise refusal(place, fault, "add one, as in vehicles.capacity=100")
            return None, ""
        demands, source = contents.demands, ""
        if self.demand_seed is not None:
            if demands:
                note = "its demands give way to drawn ones; vehicles.demand_seed=null keeps them"
                warn(place, note)
            most = self.max_demand or max(int(capacity / _DRAWN_PER_VEHICLE), 1)
            if most > capacity:
                fault = f"demands up to {most} do not fit into a capacity of {show(capacity)}"
                raise refusal(place, fault, "lower vehicles.max_demand, or raise vehicles.capacity")
            draws = uniforms(key_of("demands", self.demand_seed), contents.size)
            demands = Demands(1 + np.floor(most * draws), lambda _: (place, ""))
            source = f"drawn from 1 to {most}, "
        if not demands:
            fault = f"vehicles.capacity is {show(capacity)}, but the file has no demands"
            way_out = "give a table of stops with a column of them, or draw them"
            raise refusal(place, fault, f"{way_out} with vehicles.demand_seed=0")
        fleet = Fleet.checked(demands, capacity, order)
        depot, total = quoted(_name_of(contents, order[0])), f"{fleet.demands.sum():,.10g}"
        return fleet, f"depot {depot}; demands {source}{total} in all; capacity {capacity:,.10g}"


def _name_of(contents: Contents, row: int) -> str:
    return str(contents.names[row] if contents.names else row)
