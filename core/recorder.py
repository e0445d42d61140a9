"""Series: numbers that are read off an algorithm after each iteration."""

import math
import numbers
import reprlib
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.algorithm import Algorithm, Gauges, has_own_series
from antjam.core.errors import ProtocolError


class Recorder:
    """Keeps the series with these `names`. `ends` has what was spent after each iteration.

    Unless it `observes`, only built-in series are read. `seen` has all names that it has met.
    """

    def __init__(self, names: Sequence[str], *, observes: bool) -> None:
        self.ends, self.seen = list[float](), set[str]()
        self._values, self._observes = {name: list[float]() for name in names}, observes

    @property
    def series(self) -> dict[str, NDArray[np.float64]]:
        """Those that the algorithm has. An iteration without a value has NaN."""
        return {name: np.array(own) for name, own in self._values.items() if name in self.seen}

    def note(self, algorithm: Algorithm, gauges: Gauges, place: str) -> None:
        own = algorithm.observe() if self._observes and has_own_series(algorithm) else {}
        if not isinstance(own, Mapping):
            raise ProtocolError(
                f"{place}: observe returned {reprlib.repr(own)}; it must return numbers by name, "
                'as in {"rho": self.rho}'
            )
        self.seen.update(own, gauges)
        for name, values in self._values.items():
            if name == "diversity" and name in own and name in gauges:
                raise ProtocolError(
                    f'{place}: observe gives "diversity", which is also one of antjam\'s measures; '
                    "give yours another name"
                )
            value = gauges[name]() if name in gauges and name not in own else own.get(name)
            if isinstance(value, np.ndarray | np.generic) and value.shape == ():
                value = value.item()
            if not isinstance(value, numbers.Real | None):
                raise ProtocolError(
                    f'{place}: observe gave {reprlib.repr(value)} for "{name}"; a series has one '
                    "number for each iteration, or None"
                )
            values.append(math.nan if value is None else float(value))
