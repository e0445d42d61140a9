"""Operations on tours, against hand counts."""

import numpy as np

from antjam.core.tours.operations import common_edges
from tests.core.samples import tours


def test_common_edges_have_a_direction_only_on_asymmetric_costs():
    others = tours([3, 4, 0, 1, 2], [4, 3, 2, 1, 0], [0, 1, 3, 2, 4], [0, 2, 4, 1, 3])
    tour = np.arange(5, dtype=np.uint32)
    assert common_edges(others, tour, True).tolist() == [5, 5, 3, 0]
    assert common_edges(others, tour, False).tolist() == [5, 0, 2, 0]
