"""The protocol of budgets."""

from typing import ClassVar, NamedTuple

from numpy.typing import ArrayLike

from antjam.core.environments import Landscape
from antjam.core.searcher import Searcher
from antjam.core.tours.operations import Tour


class Steps(NamedTuple):
    """A period's score: each of the `costs` holds until its end, and `tour` has the last."""

    costs: ArrayLike
    ends: ArrayLike  # counted from the start of the run
    tour: Tour


class Budget:
    """`spent` runs on across changes, so what an iteration overshoots the next period lacks."""

    is_exact: ClassVar[bool] = True  # the seed fixes the result

    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher
        self.spent = 0.0

    def spend(self, period: int, landscape: Landscape, end: int) -> Steps:
        """Search until `end` is spent."""
        raise NotImplementedError
