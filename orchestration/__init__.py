"""Everything around the science: grids, their execution, the store and the report."""

from antjam.orchestration.api import Experiment, load_runs, run_experiment

__all__ = ["Experiment", "load_runs", "run_experiment"]
