"""Everything around the science: grids, their execution, the store and the report."""

from antjam.orchestration.api import load_experiment, load_runs, run_experiment
from antjam.orchestration.experiment import Experiment

__all__ = ["Experiment", "load_experiment", "load_runs", "run_experiment"]
