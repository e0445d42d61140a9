"""From a grid to its report. Every worker imports the API, and so this, which loads nothing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Experiment:
    """The results of one grid, or of all that an output holds. It shows itself as a table.

    `summary` and `tests` are the tables of summary.csv and tests.csv. `failures` has a row for
    each replicate that failed, with its `error`. `output` is where all of it is stored.
    """

    summary: "pd.DataFrame"
    tests: "pd.DataFrame"
    failures: "pd.DataFrame"
    output: str
    _columns: tuple[str, ...] = ()  # of the tested measure, and of its deviation
    _draw: Callable[[], dict[str, "Figure"]] = field(default=dict)

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        """The report's figures by the names of their files, drawn when they are first needed."""
        return self._draw()

    def figure(self, name: str) -> "Figure":
        """Return the figure of this name, or the first whose name has it, as in "traces"."""
        from antjam.core.errors import InputError

        for found in (*{name} & self.figures.keys(), *self.figures):
            if f"-{name}-" in f"-{found}-":
                return self.figures[found]
        raise InputError(f'there is no figure "{name}"; choose from {", ".join(self.figures)}')

    def __repr__(self) -> str:
        return f"{self._heading}\n{self._table.to_string(index=False, na_rep='', max_rows=100)}"

    def _repr_html_(self) -> str:
        from html import escape

        table = self._table.to_html(index=False, na_rep="", max_rows=100)
        content = f"<p>{escape(self._heading)}</p>{table}"
        # These classes keep a notebook from reading dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'

    @property
    def _heading(self) -> str:
        failed = f", {len(self.failures):,} failed" if len(self.failures) else ""
        return f"Experiment in {self.output}: {self.summary.runs.sum():,} runs{failed}"

    @property
    def _table(self) -> "pd.DataFrame":
        summary = self.summary
        varying = [name for name in ("f_unit", "iterations") if summary[name].nunique() > 1]
        cell = ["instance", "environment", "f", *varying, "m"]
        notes = ["note"] * any(summary.note)
        return summary[[*cell, "algorithm", "runs", *self._columns, "rank", *notes]]
