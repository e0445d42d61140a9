"""One algorithm's race. It decides between rounds, so the order in which runs end plays no part.

A block is a cell with a seed, and every candidate meets the blocks in the same order. The best
third of those on a rung go on to three times as many blocks (successive halving). The last of the
budget goes to a final, whose field halves in each round.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from antjam.core.draws import key_of
from antjam.orchestration.config.schema import TuneSettings
from antjam.orchestration.tuning.proposals import proposals
from antjam.orchestration.tuning.space import Space

_ETA = 3
_PROPOSING = 0.7  # of the budget
_FINALISTS = (8, 4, 2)
_MOST_FIRST_BLOCKS = 8
_TRIES = 10  # for each candidate that a round wants


@dataclass(eq=False)
class Candidate:
    """`scores` has one for each block so far; lower is better, and a failed run's is infinite."""

    number: int
    round: int
    values: dict[str, Any]
    scores: list[float] = field(default_factory=list)

    def mean(self, blocks: int) -> float:
        return math.fsum(self.scores[:blocks]) / blocks if math.inf not in self.scores else math.inf


# How many blocks each of some candidates is to have after a round.
Plan = dict[Candidate, int]


class Race:
    """Candidate 0 has the defaults. `is_valid` says whether values keep the algorithm's rules."""

    def __init__(
        self,
        space: Space,
        defaults: dict[str, Any],
        is_valid: Callable[[dict[str, Any]], bool],
        cells: int,
        settings: TuneSettings,
    ) -> None:
        self.space, self._is_valid, self._settings = space, is_valid, settings
        self.candidates, self.skipped = [Candidate(0, 0, defaults)], list[dict[str, Any]]()
        first = min(max(2, min(cells, _MOST_FIRST_BLOCKS)), max(1, settings.runs // 16))
        self._rungs = [first]
        while self._rungs[-1] * _ETA <= settings.runs / 20:
            self._rungs.append(self._rungs[-1] * _ETA)
        self._finalists: list[Candidate] = []
        self.leaders: list[tuple[int, Candidate]] = []  # after each round, with the runs spent

    @property
    def spent(self) -> int:
        return sum(len(candidate.scores) for candidate in self.candidates)

    @property
    def ranked(self) -> list[Candidate]:
        """The finalists first, then by the highest rung reached and the mean on it."""
        rest = (c for c in self.candidates if c not in self._finalists)
        return [*self._finalists, *sorted(rest, key=self._standing)]

    def rounds(self) -> Iterator[Plan]:
        """Yield plans. The caller adds the scores of each before it asks for the next."""
        while plan := self._heat() if self.space else {}:
            yield plan
            self.leaders.append((self.spent, self.ranked[0]))
        for step, most in enumerate(_FINALISTS):
            field = [c for c in self.ranked[:most] if c.scores and math.inf not in c.scores]
            if len(field) < 2:
                return
            plan = {candidate: len(candidate.scores) for candidate in field}
            for _ in range((self._settings.runs - self.spent) // (len(_FINALISTS) - step)):
                plan[min(plan, key=plan.__getitem__)] += 1
            yield plan
            field.sort(key=lambda candidate: candidate.mean(min(plan.values())))
            self._finalists = field + [c for c in self._finalists if c not in field]
            self.leaders.append((self.spent, field[0]))

    def _heat(self) -> Plan:
        runs, first, spent = self._settings.runs, self._rungs[0], self.spent
        plan = {} if spent else {self.candidates[0]: first}
        planned = first * len(plan)
        for rung, higher in zip(self._rungs[-2::-1], self._rungs[::-1], strict=False):
            reached = [c for c in self.candidates if len(c.scores) >= rung]
            for one in sorted(reached, key=lambda c: c.mean(rung))[: len(reached) // _ETA]:
                is_due = len(one.scores) == rung and one.mean(rung) < math.inf
                if is_due and spent + planned + higher - rung <= (1 + _PROPOSING) / 2 * runs:
                    plan[one], planned = higher, planned + higher - rung
        # Promotions follow in later rounds, and take about twice what the first blocks do.
        share = max(runs / self._settings.rounds / (2.5 if spent else 1), 4 * first)
        room = min(share, _PROPOSING * runs - spent - planned)
        return plan | dict.fromkeys(self._newcomers(int(room // first)), first)

    def _newcomers(self, count: int) -> list[Candidate]:
        """What was met before, or breaks a rule, is passed over at no cost."""
        number, new = len(self.leaders), list[Candidate]()
        tried = [*(c.values for c in self.ranked if c.scores), *self.skipped]
        seed = key_of("proposals", self._settings.seed, number) % 2**32
        for values in islice(proposals(self.space, tried, seed), _TRIES * max(count, 0)):
            if values in self.skipped or any(values == c.values for c in self.candidates):
                continue
            if not self._is_valid(values):
                self.skipped.append(values)
                continue
            new.append(Candidate(len(self.candidates), number, values))
            self.candidates.append(new[-1])
            if len(new) == count:
                break
        return new

    def _standing(self, candidate: Candidate) -> tuple[bool, int, float]:
        rung = max((rung for rung in self._rungs if rung <= len(candidate.scores)), default=0)
        mean = candidate.mean(rung) if rung else math.inf
        return mean == math.inf, -rung, mean
