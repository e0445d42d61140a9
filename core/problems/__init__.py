"""What a solution is. Each problem has a file, and its name in `PROBLEMS`."""

from antjam.core.problems.problem import Problem
from antjam.core.problems.tour import PlainTour

PROBLEMS: dict[str, Problem] = {problem.name: problem for problem in [PlainTour()]}
