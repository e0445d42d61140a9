"""An external program as an algorithm. Try: antjam check examples/external_program/wrapper.py"""

import hashlib
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.environments import Landscape

PROGRAM = Path(__file__).with_name("two_opt.py")
COMMAND = [sys.executable, PROGRAM]  # for a compiled program: [PROGRAM]


class External(Algorithm):
    """Starts the program anew for each period. Its CPU time counts as the algorithm's."""

    def content(self) -> str:
        """A rebuilt program gets new runs, and never shares a mean with the old one."""
        return hashlib.sha256(PROGRAM.read_bytes()).hexdigest()

    def start(self, landscape: Landscape, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.change(landscape)

    def change(self, landscape: Landscape) -> None:
        self.landscape = landscape

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.int64]:
        numbers = [self.random.integers(2**31), len(trace), *self.landscape.matrix().flat]
        answer = subprocess.check_output(COMMAND, input=" ".join(map(str, numbers)), text=True)
        tours = np.loadtxt(answer.splitlines(), np.int64, ndmin=2)
        costs = np.array([self.landscape.tour_cost(tour) for tour in tours])
        trace[:] = np.minimum.accumulate(costs)
        return tours[costs.argmin()]
