"""What the report says of one environment, in sentences and tables."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.published import SideBySide
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.report.tables.control import control
from antjam.orchestration.report.tables.cpu_time import cpu_time
from antjam.orchestration.report.tables.means import means
from antjam.orchestration.report.tables.published import published_means, published_signs, score
from antjam.orchestration.report.tables.signs import effects, signs
from antjam.orchestration.report.tables.standings import (
    across_cells,
    duels,
    standings,
    verdict,
    winners,
)
from antjam.orchestration.report.tables.table import Table
from antjam.orchestration.report.wording import about_processors
from antjam.orchestration.terminal import count

# No one reads a table with more entries; the CSV files hold them all.
MOST_ENTRIES = 12_000


@dataclass(frozen=True)
class Chapter:
    environment: str
    verdict: str
    remarks: list[str]  # on the clock and the optima
    score: str  # against a publication, if one was named
    tables: dict[str, Table]  # by name, and none of them empty
    omitted: str  # which tables are too large, if any


def chapter_of(analysis: Analysis, part: Part, beside: SideBySide | None) -> Chapter:
    tables, files = [standings(analysis, part), cpu_time(part)], []
    if len(part.means) <= MOST_ENTRIES:
        chosen = analysis.settings.measure
        measured = [name for name in MEASURES if name == chosen or part.means[name].notna().any()]
        tables += [winners(analysis, part), means(analysis, part, chosen, intervals=True)]
        tables += [means(analysis, part, name) for name in measured]
        if analysis.control in part.algorithms:
            tables.append(control(analysis, part))
    else:
        files.append("summary.csv")
    if len(part.tests) <= MOST_ENTRIES:
        tables += [signs(analysis, part), effects(analysis, part)]
    else:
        files.append("tests.csv")
    if len(part.algorithms) ** 2 <= MOST_ENTRIES:
        tables += [duels(analysis, part), across_cells(analysis, part)]
    if beside:
        tables += [published_means(beside, part), published_signs(beside, part)]
    return Chapter(
        part.environment,
        verdict(analysis, part),
        list(_remarks(analysis, part)),
        score(beside, part) if beside else "",
        {table.name: table for table in tables if table.size},
        f"There are too many entries for a table; see {' and '.join(files)}." if files else "",
    )


def _remarks(analysis: Analysis, part: Part) -> Iterator[str]:
    clocked = part.means.setup[part.means.f_unit == "milliseconds"]
    if len(clocked):
        models = analysis.runs.processor[analysis.runs.setup.isin(clocked)]
        yield (
            "Runs under the clock are not bit-identical: they depend on the machine and its load."
            + about_processors(models)
        )
    states = analysis.states[analysis.states.environment == part.environment]
    if len(states) and part.means.offline_error.notna().any():
        text = (
            f"The optimum is proven for {states.proven.sum():,} of {count(len(states), 'state')}."
        )
        if len(unproven := states[~states.proven]):
            widest = (100 * (1 - unproven.lower_bound / unproven.best_known)).max()
            text += (
                " For the others, errors are against the best known tour, and the optimum is at "
                f"most {math.ceil(100 * widest) / 100:.2f}% below that."
            )
        yield text
