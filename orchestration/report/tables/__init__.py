"""What the report says of one environment, in sentences and tables."""

from dataclasses import dataclass

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.published import SideBySide
from antjam.orchestration.report.remarks import remarks_on
from antjam.orchestration.report.tables.control import control
from antjam.orchestration.report.tables.cpu_time import cpu_time
from antjam.orchestration.report.tables.means import means
from antjam.orchestration.report.tables.published import published_means, published_signs, score
from antjam.orchestration.report.tables.signs import effects, signs
from antjam.orchestration.report.tables.standings import (
    across_cells,
    answer,
    caveats,
    duels,
    standings,
    winners,
)
from antjam.orchestration.report.tables.table import Table

# No one reads a table with more entries; the CSV files hold them all.
MOST_ENTRIES = 12_000


@dataclass(frozen=True)
class Chapter:
    environment: str
    answer: str
    caveats: str
    remarks: list[str]  # see `remarks.py`
    score: str  # against a publication, if one was named
    tables: dict[str, Table]  # by name, and none of them empty
    omitted: str  # which tables are too large, if any

    @property
    def verdict(self) -> str:
        return self.answer + self.caveats


def chapter_of(analysis: Analysis, part: Part, beside: SideBySide | None) -> Chapter:
    tables, files = [standings(analysis, part), cpu_time(part)], []
    if len(part.means) <= MOST_ENTRIES:
        chosen, each = analysis.measure, analysis.settings.measures.values()
        measured = [one for one in each if one is chosen or part.means[one.name].notna().any()]
        tables += [winners(analysis, part), means(analysis, part, chosen, intervals=True)]
        tables += [means(analysis, part, measure) for measure in measured]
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
        answer(analysis, part),
        caveats(analysis, part),
        list(remarks_on(analysis, part)),
        score(beside, part) if beside else "",
        {table.name: table for table in tables if table.size},
        f"There are too many entries for a table; see {' and '.join(files)}." if files else "",
    )
