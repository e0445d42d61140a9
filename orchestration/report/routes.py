"""Each state's best tour by the cities' names: tours.csv, and the winners for page and figure."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.analysis.routes import Route, best_routes
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.store import Store
from antjam.orchestration.store.places import Places
from antjam.orchestration.terminal import count

_OF_A_TOUR = ["instance", "environment", "f", "m", "algorithm", "f_unit", "state"]


class StateTour(NamedTuple):
    """One algorithm's tour for one state. `setup` is its row of the summary."""

    setup: Any
    places: Places
    state: int
    route: Route

    @property
    def names(self) -> list[str]:
        if not self.route.has_own_cities:
            return [f"slot {city}" for city in self.route.cities]
        names = self.places.names
        return [names[city] if names else str(city) for city in self.route.cities]

    @property
    def title(self) -> str:
        periods = self.places.periods
        return periods[self.state] if self.state < len(periods) else f"state {self.state}"


class Routes:
    """`wanted` is `report.tours`: all set-ups, none, or those of `replay` and of vehicles."""

    def __init__(self, store: Store, analysis: Analysis, wanted: bool | None) -> None:
        self.tours: list[StateTour] = []
        self.cautions: list[str] = []
        chosen = [
            own[own.reads_files | (own.problem_name != "tour") | bool(wanted)]
            for own in (part.means for part in analysis.parts)
        ]
        if wanted is False or not sum(map(len, chosen)):
            return
        means = pd.concat(chosen)
        runs = analysis.runs[analysis.runs.setup.isin(means.setup)]
        setup_of = dict(zip(runs.key, runs.setup, strict=True))
        if lacking := len(setup_of.keys() - store.keys_with_tours()):
            self.cautions.append(
                f"The routes leave out {count(lacking, 'run')} stored without tours. To add them, "
                "give the grid's command again with report.tours=true."
            )
        rows = (row | {"setup": setup_of[row["key"]]} for row in store.tours(setup_of))
        best = best_routes(means, rows)
        places: dict[tuple[str, str], Places] = {}
        for setup in records(means[means.setup.isin(best)]):
            key = setup.instance_digest, setup.environment_content
            own = places[key] = places.get(key) or store.places(*key)
            self.tours += [StateTour(setup, own, *found) for found in best[setup.setup].items()]

    def table(self) -> pd.DataFrame:
        """Return a row for each city of each tour. Of runs of several lengths, the best stands."""
        tours = _cheapest(
            self.tours, lambda s: (*(str(getattr(s.setup, c)) for c in _OF_A_TOUR[:-1]), s.state)
        )
        heads = pd.DataFrame(
            [[*(getattr(tour.setup, c) for c in _OF_A_TOUR[:-1]), tour.state] for tour in tours],
            columns=_OF_A_TOUR,
        )
        rows = heads.loc[heads.index.repeat([len(tour.route.cities) for tour in tours])]
        rows = rows.assign(
            position=rows.groupby(level=0).cumcount(),
            city=[name for tour in tours for name in tour.names],
            cost=np.concatenate([tour.route.legs for tour in tours]),
        )
        if all(tour.route.demands is None for tour in tours):
            return rows
        vehicle, demand, load = map(
            np.concatenate, zip(*(_by_vehicle(tour.route) for tour in tours), strict=True)
        )
        return rows.assign(vehicle=vehicle, demand=demand, load=load)

    def winners(self) -> Iterator[list[StateTour]]:
        """Yield, for each sequence of states, the cheapest tour of each over algorithms and `f`."""
        sequences: dict[tuple[str, ...], list[StateTour]] = {}
        for tour in self.tours:
            setup = tour.setup
            draw = tour.route.seed if setup.environment_seed == "per_run" else None
            key = setup.environment, setup.instance, str(setup.m), str(draw)
            sequences.setdefault(key, []).append(tour)
        for tours in sequences.values():
            yield sorted(_cheapest(tours, lambda tour: tour.state), key=lambda tour: tour.state)


def _by_vehicle(route: Route) -> tuple[np.ndarray, ...]:
    """Return each step's vehicle from 1 on, its demand, and the whole load of that vehicle."""
    vehicles = np.cumsum(route.cities == route.cities[0])
    if route.demands is None:
        return vehicles, *np.full((2, len(vehicles)), np.nan)
    return (
        vehicles,
        route.demands,
        np.array([float(f"{load:.12g}") for load in route.loads or ()])[vehicles - 1],
    )


def _cheapest(tours: list[StateTour], key: Any) -> list[StateTour]:
    best: dict[object, StateTour] = {}
    for tour in tours:
        least = best[key(tour)].route.cost if key(tour) in best else np.inf
        if tour.route.cost < max(least * (1 - 1e-12), least - 0.5):  # beyond rounding
            best[key(tour)] = tour
    return list(best.values())
