"""The trials of a user's environment."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from antjam.core import Instance, ProtocolError
from antjam.core.environments import Environment
from antjam.orchestration.check.trials import Trial, Trials, one_way, scattered, shipped

PERIODS = range(30)  # more than the hours of a day


class EnvironmentTrials(Trials):
    axis = "environments"

    def outcome(self) -> NDArray[np.float64]:
        return _costs(self._make())

    def _trials(self) -> Iterator[Trial]:
        yield Trial("valid costs", self.outcome)
        yield Trial("a period's costs stay as they are", self._hold)
        yield Trial("the same costs for the same seed, in any order", self._repeat)
        if self.cls.uses_seed:
            yield Trial("other costs for another seed", self._reseed)
        if self.cls.uses_m:
            yield Trial("other costs for another m", self._vary)
        yield Trial("an asymmetric matrix", lambda: _costs(self._make(one_way())), optional=True)

    def _hold(self) -> None:
        environment = self._make()
        first = environment.costs(0)
        before = np.array(first)
        _costs(environment)
        if not np.array_equal(first, before, equal_nan=True):
            raise ProtocolError(
                "costs changed in place: later periods altered the array of period 0; "
                "build each period anew from self.instance.distances()"
            )

    def _repeat(self) -> None:
        first, backwards = self.outcome(), _costs(self._make(), reversed(PERIODS))[::-1]
        if not np.array_equal(first, self.outcome()):
            raise ProtocolError(
                "the seed does not fix the result; draw only from a generator made in costs(), "
                "as by np.random.default_rng([self.seed, period])"
            )
        if not np.array_equal(first, backwards):
            raise ProtocolError(
                "the costs depend on which periods were asked for before; compute them from "
                "self.seed and period alone"
            )

    def _reseed(self) -> str | None:
        other, used = _costs(self._make(seed=1)), self._make()
        if np.array_equal(_costs(used), other):
            return "seeds 0 and 1 give the same costs; use self.seed, or set uses_seed = False"
        if not np.array_equal(_costs(used.reseeded(1)), other):
            raise ProtocolError(
                "draws are kept from an earlier seed, so environment_seed=per_run would repeat "
                "them; read self.seed in costs()"
            )
        return None

    def _vary(self) -> str | None:
        if np.array_equal(self.outcome(), _costs(self._make(m=0.1))):
            return "m = 0.1 and 0.5 give the same costs; use self.m, or set uses_m = False"
        return None

    def _make(self, instance: Instance | None = None, m: float = 0.5, seed: int = 0) -> Environment:
        return shipped(self.cls(instance or scattered(), m=m * self.cls.uses_m, seed=seed))


def _costs(environment: Environment, periods: Iterable[int] = PERIODS) -> NDArray[np.float64]:
    return np.array([environment.landscape(period).matrix() for period in periods])
