"""What `f` counts. A budget lets an algorithm search for a period, and scores what it finds."""

from antjam.core.budgets.budget import Budget
from antjam.core.budgets.clock import Milliseconds
from antjam.core.budgets.counts import Evaluations, Iterations

BUDGETS: dict[str, type[Budget]] = {
    "iterations": Iterations,
    "evaluations": Evaluations,
    "milliseconds": Milliseconds,
}

__all__ = ["BUDGETS", "Budget"]
