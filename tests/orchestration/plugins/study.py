"""A researcher's files. The plug-in's only result is the number that its expression gives."""

import textwrap
from pathlib import Path

import pandas as pd

from antjam.orchestration import load_runs
from tests.orchestration.user import run

ENVIRONMENT = """
import numpy as np
from antjam.core.environments import Environment
{top}

class Level(Environment):
    {members}

    def costs(self, period):
        {late}
        size = self.instance.size
        return np.full((size, size), ({value}) / size)
"""
ALGORITHM = """
import numpy as np
from antjam.core.algorithms import Algorithm
{top}

class Mine(Algorithm):
    {members}

    def start(self, landscape, seed):
        self.change(landscape)

    def change(self, landscape):
        self.landscape = landscape

    def search(self, trace):
        {late}
        tour = np.random.default_rng({value}).permutation(self.landscape.size)
        trace[:] = self.landscape.tour_cost(tour)
        return tour
"""


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(textwrap.dedent(text))


def environment(path, value, top="", members="", late=""):
    write(path, ENVIRONMENT.format(value=value, top=top, members=members, late=late))


def algorithm(path, value, top="", members="", late=""):
    write(path, ALGORITHM.format(value=value, top=top, members=members, late=late))


def level(path="study/level.py", *words):
    """Run the environment at `path`, and return the number that the report gives for it."""
    assert run(f"environments={path}", "seeds=1", *words) == 0
    return round(pd.read_csv("out/summary.csv").offline_performance.item(), 6)


def setups():
    return load_runs("out").setup.nunique()
