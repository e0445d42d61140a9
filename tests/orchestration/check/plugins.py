"""Sound plug-ins, for tests to break."""

ALGORITHM = """
import operator, os
import numpy as np; from numba import njit
from antjam.core.algorithms import Algorithm

class Shuffle(Algorithm):
    def start(self, landscape, seed):
        self.random = np.random.default_rng(seed)
        self.change(landscape)

    def change(self, landscape):
        self.costs, self.best_cost = landscape.matrix(), np.inf

    def search(self, trace):
        for iteration in range(len(trace)):
            tour = self.random.permutation(len(self.costs))
            cost = self.costs[tour, np.roll(tour, -1)].sum()
            if cost < self.best_cost:
                self.best, self.best_cost = tour, cost
            trace[iteration] = self.best_cost
        return self.best
"""

ENVIRONMENT = """
import numpy as np
from antjam.core.environments import Environment

class Noise(Environment):
    def validate(self):
        self.base, self.stream = self.instance.distances(), np.random.default_rng(self.seed)

    def costs(self, period):
        random = np.random.default_rng([self.seed, period])
        return self.base * (1 + self.m * random.random(self.base.shape))
"""


def written(folder, source, *edit):
    assert not edit or edit[0] in source
    path = folder / "mine.py"
    path.write_text(source.replace(*edit) if edit else source)
    return str(path)
