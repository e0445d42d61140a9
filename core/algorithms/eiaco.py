"""EIACO, the ant colony with elitism-based immigrants, a peer of MIACO."""

from antjam.core.algorithms.immigrants_aco import InverOverACO
from antjam.core.colony.parts.immigrants import set_base
from antjam.core.environments import Landscape
from antjam.core.parameters import Later, parameter


class EIACO(InverOverACO):
    """EIACO, elitism-based immigrants ACO: it varies the best tour so far.

    Immigrants are that tour after inver-over.
    Right after a change they vary the best tour of the last period.
    """

    keep_elite: bool = parameter(
        False, "the last period's best is the base until it is beaten, not for one iteration"
    )
    elite_lags: Later[bool] = parameter(
        False, "the base is the best as it stood one iteration earlier"
    )

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        elite = self.colony.best
        if not self._our.count_last_best:
            self._repair(elite[None], landscape)
        if self._our.keep_elite:
            set_base(self.base, elite, beaten_below=self._evaluate(elite, landscape))
        else:
            set_base(self.base, elite, until=self.colony.state.iteration + 1)

    def _scheme_fields(self) -> dict[str, float]:
        return super()._scheme_fields() | {"elite_lags": self._our.elite_lags}
