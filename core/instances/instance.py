"""A travelling salesman instance: its cities and the distances between them."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.instances.distances import Geometry, city_count, fill_distances, length_of


@dataclass(frozen=True, eq=False)
class Instance:
    """Cities 0 to n-1 and their distances before any change."""

    name: str
    label: str
    geometry: Geometry
    positions: NDArray[np.float64] | None = None

    def __setstate__(self, state: dict[str, object]) -> None:
        # Pickle drops the read-only flag, and numba would compile every kernel a second time.
        vars(self).update(state)
        self.geometry.points.flags.writeable = self.geometry.matrix.flags.writeable = False

    @property
    def size(self) -> int:
        return city_count(self.geometry)

    @cached_property
    def symmetric(self) -> bool:
        return bool(np.array_equal(self.geometry.matrix, self.geometry.matrix.T))

    @cached_property
    def digest(self) -> str:
        rule, points, matrix = self.geometry
        return hashlib.sha256(bytes([rule]) + points.tobytes() + matrix.tobytes()).hexdigest()[:32]

    def distances(self) -> NDArray[np.float64]:
        out = np.empty((self.size, self.size))
        fill_distances(self.geometry, out)
        return out

    def tour_length(self, tour: ArrayLike) -> float:
        return length_of(self.geometry, np.array(tour, dtype=np.int64))
