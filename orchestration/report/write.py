"""From a store to every file of its report."""

from collections.abc import Collection, Sequence

from rich.console import Console

from antjam.orchestration.analysis.analyse import RUN_COLUMNS, Analysis, analyse
from antjam.orchestration.analysis.settings import StatisticsSettings
from antjam.orchestration.report.formats import terminal
from antjam.orchestration.report.formats.spreadsheet import as_csv
from antjam.orchestration.report.settings import ReportSettings
from antjam.orchestration.report.tables.means import means
from antjam.orchestration.report.tables.signs import signs
from antjam.orchestration.store import Store


def write_report(
    store: Store,
    statistics: StatisticsSettings,
    report: ReportSettings,
    *,
    keys: Collection[str] | None = None,
    order: Sequence[str] = (),
    console: Console | None = None,
) -> Analysis:
    """Report on the replicates with these `keys`, or on all; `order` lists set-up ids."""
    analysis = analyse(store.runs(RUN_COLUMNS, keys), store.failures(keys), statistics, order=order)
    store.write("summary.csv", as_csv(analysis.summary).encode())
    store.write("tests.csv", as_csv(analysis.tests).encode())
    if console:
        for part in analysis.parts:
            for table in (means(analysis, part, statistics.measure), signs(analysis, part)):
                if table.rows:
                    terminal.show(table, console)
    return analysis
