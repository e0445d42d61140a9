"""Environments in which each period builds on the last."""

from collections.abc import Hashable
from typing import Any

from numpy.typing import NDArray

from antjam.core.environments.cache import PREPARED
from antjam.core.environments.environment import Environment


class DriftingEnvironment(Environment):
    """Derives a period's state from the one before, and remembers only the latest.

    Walking forward costs one step a period. Any other period is reached by walking from the start,
    so the environment stays a pure function.
    """

    def _first_state(self) -> NDArray[Any]:
        raise NotImplementedError

    def _next_state(self, state: NDArray[Any], period: int) -> NDArray[Any]:
        """Return the state of `period` as a new array, given the one before it."""
        raise NotImplementedError

    def _key(self, period: int) -> Hashable:
        return type(self), self.instance.digest, self.m, self.seed, *self.changed().items(), period

    def _state(self, period: int) -> NDArray[Any]:
        origin = self._key(0)
        known_origin, reached, state = vars(self).get("_latest", (None, 0, None))
        if known_origin != origin or reached > period:
            reached, state = 0, PREPARED.get(origin, self._first_state)
        for step in range(reached + 1, period + 1):
            state = PREPARED.get(self._key(step), lambda: self._next_state(state, step))  # noqa: B023
        self._latest = origin, period, state
        return state

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_latest"}
