"""The paper's measure."""

import numpy as np

from antjam.core import Measure


class Shock(Measure):
    """The mean cost in the first ten iterations after a change, in percent above the optimum."""

    title = "early error in percent"
    needs_optima = True

    def of(self, run):
        early = np.array([period.trace[:10].mean() for period in run.periods])
        return 100 * (early / run.optima - 1)[1:].mean()
