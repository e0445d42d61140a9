"""An algorithm in a tuning: its race, and the replicates and scores behind it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from antjam.core.algorithms import Algorithm
from antjam.core.draws import key_of
from antjam.core.errors import InputError
from antjam.orchestration.config.measures import ERRORS, MEASURES, STORED
from antjam.orchestration.grid import Replicate, Setup
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.tuning.race import Candidate, Plan, Race
from antjam.orchestration.tuning.space import Texts, space_of

# Candidates meet the same optima, so their costs rank them as their errors would.
RACED_BY = {name: name for name in STORED if MEASURES[name]._unit}
RACED_BY |= dict.fromkeys(ERRORS, "offline_performance")
RACED_BY["error_before_change"] = "best_before_change"


def seed_of(purpose: str, tuning: int, number: int) -> int:
    """Return a seed far above those that experiments count from 0."""
    return 2**32 + key_of(purpose, tuning, number) % 2**48


def score_of(value: float | None, measure: str) -> float:
    """Lower is better, and a difference of 0.01 is about a percent in any cell."""
    if value is None or math.isnan(value):
        return math.inf
    return -value if MEASURES[measure].higher_is_better else math.log(max(value, 1e-300))


class Entrant:
    """`grid` has this algorithm alone."""

    def __init__(self, grid: Grid, texts: Texts) -> None:
        config, (family,) = grid.config, grid.algorithms
        self.grid, self.name = grid, family.title or family.cls.name
        measure, self._seed = config.statistics.measure, config.tune.seed
        self.measure = RACED_BY[measure]
        self.space = space_of(family, texts)
        self.fixed = {name: own[0] for name, own in family.values.items() if len(own) == 1}
        self._family = replace(family, values={name: [v] for name, v in self.fixed.items()})
        defaults = self._algorithm({}).parameters()

        # One set-up for each cell, in an order that mixes the instances.
        cells = [s for s in grid.setups if s.algorithm is grid.setups[0].algorithm]
        self._cells = [cell for cell in cells if cell.records(MEASURES[self.measure])]
        order = {cell: key_of("cells", self._seed, at) for at, cell in enumerate(self._cells)}
        self._cells.sort(key=order.__getitem__)
        self._setups: dict[tuple[int, int], Setup] = {}
        values = {name: defaults[name] for name in self.space}
        self.race = Race(self.space, values, self._is_valid, len(self._cells), config.tune)

    def runs_of(self, plan: Plan) -> Iterator[tuple[Candidate, Replicate]]:
        for candidate, blocks in plan.items():
            for block in range(len(candidate.scores), blocks):
                setup = self._setup(candidate, block % len(self._cells))
                yield candidate, setup.replicate(seed_of("tuning", self._seed, block))

    def label_of(self, candidate: Candidate) -> str:
        return self._setup(candidate, 0).columns["algorithm"]

    def _setup(self, candidate: Candidate, cell: int) -> Setup:
        if (place := (candidate.number, cell)) not in self._setups:
            algorithm = self._algorithm(candidate.values)
            self._setups[place] = replace(self._cells[cell], algorithm=algorithm, series=())
        return self._setups[place]

    def _algorithm(self, values: Mapping[str, Any]) -> Algorithm:
        own = {name: [value] for name, value in values.items()}
        return next(replace(self._family, values=self._family.values | own).variants())

    def _is_valid(self, values: Mapping[str, Any]) -> bool:
        try:
            self._algorithm(values)
        except InputError:
            return False
        return True
