"""The optimum of a state, from above by a tour and from below by a proof."""

from antjam.core.optimum.bracket import MOST_SOLVED, Bracket, bracket

__all__ = ["MOST_SOLVED", "Bracket", "bracket"]
