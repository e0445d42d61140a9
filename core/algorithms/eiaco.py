"""EIACO, the ant colony with elitism-based immigrants, a peer of MIACO."""

from antjam.core.algorithms.immigrants_aco import InverOverACO
from antjam.core.colony.parts.immigrants import set_base
from antjam.core.environments import Landscape
from antjam.core.parameters import parameter


class EIACO(InverOverACO):
    """Immigrants are the best tour so far after inver-over.

    Right after a change they vary the best tour of the last period.
    """

    _added = (*InverOverACO._added, "elite_lags")

    keep_elite: bool = parameter(
        False, "the last period's best is the base until it is beaten, not for one iteration"
    )
    elite_lags: bool = parameter(False, "the base is the best as it stood one iteration earlier")

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.scheme.elite_lags = self._option("elite_lags")

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        elite = self.colony.best
        if not self.count_last_best:
            self._repair(elite[None], landscape)
        if self.keep_elite:
            set_base(self.base, elite, beaten_below=self._evaluate(elite, landscape))
        else:
            set_base(self.base, elite, until=self.colony.state.iteration + 1)
