"""What the report says of one environment, in sentences and tables."""

from dataclasses import dataclass

from antjam.orchestration.analysis.analyse import Analysis, Part
from antjam.orchestration.analysis.published.compare import SideBySide
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.report.tables.cpu_time import cpu_time
from antjam.orchestration.report.tables.means import means
from antjam.orchestration.report.tables.published import published_means, published_signs, score
from antjam.orchestration.report.tables.signs import effects, signs
from antjam.orchestration.report.tables.standings import duels, standings, verdict, winners
from antjam.orchestration.report.tables.table import Table

# No one reads a table with more entries; the CSV files hold them all.
MOST_ENTRIES = 12_000


@dataclass(frozen=True)
class Chapter:
    environment: str
    verdict: str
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
    else:
        files.append("summary.csv")
    if len(part.tests) <= MOST_ENTRIES:
        tables += [signs(analysis, part), effects(analysis, part)]
    else:
        files.append("tests.csv")
    if len(part.algorithms) ** 2 <= MOST_ENTRIES:
        tables.append(duels(analysis, part))
    if beside:
        tables += [published_means(beside, part), published_signs(beside, part)]
    return Chapter(
        part.environment,
        verdict(analysis, part),
        score(beside, part) if beside else "",
        {table.name: table for table in tables if table.size},
        f"There are too many entries for a table; see {' and '.join(files)}." if files else "",
    )
