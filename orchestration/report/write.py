"""From a store to every file of its report."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import pandas as pd
from rich.console import Console

from antjam.orchestration.analysis.analyse import RUN_COLUMNS, Analysis, analyse
from antjam.orchestration.analysis.identity import DESCRIPTION
from antjam.orchestration.analysis.published import SideBySide, compare_published
from antjam.orchestration.analysis.stored import StoredRuns
from antjam.orchestration.config.measures import OWN
from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.report.choices import looks_for, traced
from antjam.orchestration.report.formats import terminal
from antjam.orchestration.report.formats.ioh import ioh_files
from antjam.orchestration.report.formats.latex import as_latex
from antjam.orchestration.report.formats.markdown import as_markdown
from antjam.orchestration.report.formats.page import Picture, as_page
from antjam.orchestration.report.formats.spreadsheet import as_csv
from antjam.orchestration.report.names import Names
from antjam.orchestration.report.printed import Printed
from antjam.orchestration.report.routes import Routes
from antjam.orchestration.report.tables import Chapter, chapter_of
from antjam.orchestration.store import Store

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from antjam.orchestration.report.figures.scene import Chart


def analysis_of(
    store: Store,
    statistics: StatisticsSettings,
    report: ReportSettings,
    keys: Collection[str] | None = None,
    order: Sequence[str] = (),
) -> Analysis:
    """Analyse the replicates with these `keys`, or all. `order` lists set-up ids."""
    provenance = store.provenance()
    return analyse(
        store.distinct(DESCRIPTION, keys),
        store.runs(RUN_COLUMNS, keys),
        store.failures(keys),
        statistics,
        provenance,
        StoredRuns(store),
        order=order,
        names=_names_as_given(provenance),
        only=report.only,
        latest=report.latest,
    )


class Report:
    """All that is said of an analysis. `cautions` are what its reader must know."""

    def __init__(self, store: Store, analysis: Analysis, settings: ReportSettings) -> None:
        self.store, self.analysis, self._settings = store, analysis, settings
        self._printed = printed = Printed(analysis, settings.labels)
        self._formulas = settings.formulas(analysis.measure.title)
        self._routes = Routes(store, analysis, settings.tours)
        self._traced = traced(analysis, settings.traces)
        looks, unused = looks_for(analysis, settings.hex_colours)
        self.cautions = [*analysis.cautions, *self._routes.cautions, *printed.cautions, *unused]
        if analysis.runs.size and not self._traced:
            self.cautions.append("No run has all that report.traces asks for, so none is drawn.")

        self._shown = shown = printed(analysis)
        self._looks = dict(zip(shown.algorithms, looks, strict=True))
        routes = Routes(store, shown, settings.tours) if settings.labels else self._routes
        self._winners = list(routes.winners())

    def write(self, console: Console | None = None) -> None:
        """Write every file, and print the main tables."""
        store, shown, chapters = self.store, self._shown, self._chapters
        for path, text in chain(
            self.tables(), ioh_files(self.analysis) if self._settings.ioh else ()
        ):
            store.write(path, text)

        pictures = []
        if self._settings.figures:
            from antjam.orchestration.report.figures import save

            for name, chart in self._charts():
                png = save(chart.figure, store, stem := f"figures/{name}")
                pictures.append(Picture(chart.environment, stem, chart.caption, png))
        about = self._looks, store.provenance(), self._winners, self.cautions
        store.write("report.html", as_page(shown, chapters, pictures, *about))
        if console:  # last, so that `antjam | head` costs no file
            terminal.show(shown, chapters, console)

    def tables(self) -> Iterator[tuple[str, str]]:
        """Yield the path and the text of each table, for programs and for print."""
        yield from self._data(self._beside)
        names = self._names()
        for chapter in self._chapters:
            for table in chapter.tables.values():
                name = names.new(table.name.removeprefix(OWN), chapter.environment)
                yield f"tables/{name}.md", as_markdown(table)
                yield f"tables/{name}.tex", as_latex(table, name, self._formulas)

    @cached_property
    def _beside(self) -> SideBySide | None:
        publication = self._settings.publication
        return compare_published(self.analysis, publication) if publication else None

    @cached_property
    def _chapters(self) -> list[Chapter]:
        shown, beside = self._shown, self._printed(self._beside)
        return [chapter_of(shown, part, beside) for part in shown.parts]

    def figures(self) -> dict[str, "Figure"]:
        return {name: chart.figure for name, chart in self._charts()}

    def _data(self, beside: SideBySide | None) -> Iterator[tuple[str, str]]:
        """Yield the files for other programs, which keep the real labels."""
        analysis = self.analysis
        yield "summary.csv", as_csv(analysis.summary, is_ordered=True)
        yield "tests.csv", as_csv(analysis.tests, is_ordered=True)
        across = [
            part.standings.pairs.assign(
                environment=part.environment,
                note="too few cells to reject" if part.standings.cells_needed else "",
            )
            for part in analysis.parts
        ]
        if sum(map(len, across)):
            yield "across_cells.csv", as_csv(pd.concat(across))
        if len(analysis.states):
            yield "optima.csv", as_csv(analysis.states)
        if self._routes.tours:
            yield "tours.csv", as_csv(self._routes.table())
        if beside:
            yield "published_means.csv", as_csv(beside.means)
            if len(beside.signs):
                yield "published_signs.csv", as_csv(beside.signs)

    def _charts(self) -> Iterator[tuple[str, "Chart"]]:
        from antjam.orchestration.report.figures import Scene, draw_all

        settings, series = self._settings, self._printed.series
        over_time = settings.traces, self._traced, series
        scene = Scene(
            self.store, self._shown, settings.every_cell, self._looks, self._winners, *over_time
        )
        return draw_all(scene, self._names(), settings.inches, self._formulas)

    def _names(self) -> Names:
        return Names([part.environment for part in self._shown.parts], self._printed.originals)


def _names_as_given(provenance: Sequence[Mapping[str, Any]]) -> list[str]:
    """List what the configs that ran have named, in their order and the latest first."""
    names = (
        PurePath(str(name)).stem
        for record in reversed(provenance)
        for axis in ("instances", "environments", "algorithms")
        for name in record.get("config", {}).get(axis, ())
    )
    return list(dict.fromkeys(names))
