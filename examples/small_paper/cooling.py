"""The paper's algorithm, with its rate of evaporation as a series."""

from antjam.core import parameter
from antjam.core.algorithms import SACO


class Cooling(SACO):
    """Evaporates fast right after a change that it notices, and then more and more slowly."""

    hot: float = parameter(0.9, "the rate right after a change", above=0, at_most=1)
    cold: float = parameter(0.2, "the rate that it returns to", above=0, at_most=1)

    def change(self, landscape):
        super().change(landscape)
        self.rho = self.hot

    def search(self, trace):
        for iteration in range(len(trace)):
            best = super().search(trace[iteration : iteration + 1])
            self.rho = self.cold + 0.9 * (self.rho - self.cold)
        return best

    def observe(self):
        return {"rho": self.rho}
