"""Keld Helsgaun's LKH as a rival under the clock: how to give an outside solver a fair chance.

It needs `pip install elkai`, whose licence, like LKH's, allows no commercial use. Try:

    antjam instances=kroA200 f=100 f_unit=milliseconds periods=5 m=0.25 seeds=5 \\
        'algorithms=[memetic,examples/lkh.py]'
"""

import time
from importlib.metadata import version

import numpy as np
from elkai import _elkai  # only this call takes LKH's parameters, such as a seed and a time limit
from numpy.typing import NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.environments import Landscape

DIGITS = 6  # of the whole numbers that LKH gets as costs


class LKH(Algorithm):
    """Runs LKH in ever longer rounds while there is time, and offers each round's tour at once.

    If `f` counts iterations, each is one short round.
    """

    def content(self) -> str:
        return f"elkai {version('elkai')}"

    def start(self, landscape: Landscape, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.change(landscape)

    def change(self, landscape: Landscape) -> None:
        self.landscape, self.problem = landscape, as_tsplib(landscape)
        self.best_cost, self.rounds, self.quickest = np.inf, 0, np.inf

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.int64]:
        for iteration in range(len(trace)):
            if not self.rounds or self.budget_left("iterations"):
                self.solve("MAX_TRIALS = 1", "SUBGRADIENT = NO")  # a first tour, and soon
            # A round that ran past the change would take its time from the next period.
            while (left := self.budget_left("milliseconds") / 1000) > 3 * self.quickest:
                limit = f"TIME_LIMIT = {left - 3 * self.quickest:.4f}"
                trials = f"MAX_TRIALS = {4 ** min(self.rounds, 10)}"
                self.solve(trials, limit, "INITIAL_PERIOD = 10")
            trace[iteration] = self.best_cost
        return self.best

    def solve(self, *settings: str) -> None:
        seed, started = self.random.integers(1, 2**31), time.thread_time()
        lines = ["RUNS = 1", "PRECISION = 1", f"SEED = {seed}", *settings, "PROBLEM_FILE = :stdin:"]
        tour = np.array(_elkai.solve_problem("\n".join(lines) + "\n", self.problem)) - 1
        self.offer(tour)
        self.rounds += 1
        self.quickest = min(self.quickest, time.thread_time() - started)
        if (cost := self.landscape.tour_cost(tour)) < self.best_cost:
            self.best, self.best_cost = tour, cost


def as_tsplib(landscape: Landscape) -> str:
    """NumPy writes the digits, as `str` would take longer than LKH's first round."""
    costs = landscape.matrix()
    rest = np.rint(costs * ((10**DIGITS - 1) / (costs.max() or 1))).astype(np.uint32)
    text = np.full((*costs.shape, DIGITS + 1), ord(" "), np.uint8)
    for place in reversed(range(DIGITS)):
        rest, digit = np.divmod(rest, 10)
        text[:, :, place] = digit + ord("0")
    text[:, -1, -1] = ord("\n")
    return (
        f"TYPE : {'TSP' if landscape.symmetric else 'ATSP'}\nDIMENSION : {landscape.size}\n"
        "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
        + text.tobytes().decode()
    )
