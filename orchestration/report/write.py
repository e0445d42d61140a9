"""From a store to every file of its report."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import pandas as pd
from rich.console import Console

from antjam.orchestration.analysis.analyse import RUN_COLUMNS, Analysis, analyse
from antjam.orchestration.analysis.optima import TRACE_COLUMNS, Optima
from antjam.orchestration.analysis.proofs import trusted
from antjam.orchestration.analysis.published import compare_published
from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.report.formats import terminal
from antjam.orchestration.report.formats.latex import as_latex
from antjam.orchestration.report.formats.markdown import as_markdown
from antjam.orchestration.report.formats.page import Picture, as_page
from antjam.orchestration.report.formats.spreadsheet import as_csv
from antjam.orchestration.report.names import Names
from antjam.orchestration.report.palette import looks_of
from antjam.orchestration.report.printed import Printed
from antjam.orchestration.report.routes import Routes
from antjam.orchestration.report.tables import chapter_of
from antjam.orchestration.store import Store

if TYPE_CHECKING:
    from antjam.orchestration.report.figures import Scene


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
        store.runs(RUN_COLUMNS, keys),
        store.failures(keys),
        statistics,
        provenance,
        optima_of(store),
        order=order,
        names=_names_as_given(provenance),
        only=report.only,
        latest=report.latest,
    )


def optima_of(store: Store) -> Optima:
    """Measure all stored runs, since any of them may hold a state's best tour."""
    states = store.states()
    return Optima(states, trusted(store.brackets()), store.rows(TRACE_COLUMNS) if states else ())


def write_report(
    store: Store, analysis: Analysis, report: ReportSettings, console: Console | None = None
) -> list[str]:
    """Write every file, and return what the reader must be cautioned of."""
    printed = Printed(analysis, report.labels)
    _write(store, "summary.csv", as_csv(analysis.summary))
    _write(store, "tests.csv", as_csv(analysis.tests))
    across = [
        part.standings.pairs.assign(
            environment=part.environment,
            note="too few cells to reject" if part.standings.cells_needed else "",
        )
        for part in analysis.parts
    ]
    if sum(map(len, across)):
        _write(store, "across_cells.csv", as_csv(pd.concat(across)))
    if len(analysis.states):
        _write(store, "optima.csv", as_csv(analysis.states))

    routes = Routes(store, analysis, report.tours)
    cautions = [*analysis.cautions, *routes.cautions, *printed.cautions]
    if routes.tours:
        _write(store, "tours.csv", as_csv(routes.table()))

    beside = None
    if report.publication:
        beside = compare_published(analysis, report.publication)
        _write(store, "published_means.csv", as_csv(beside.means))
        if len(beside.signs):
            _write(store, "published_signs.csv", as_csv(beside.signs))

    colours = looks_of(analysis.algorithms).values()
    analysis, beside = printed(analysis), printed(beside)
    looks = dict(zip(analysis.algorithms, colours, strict=True))
    winners = list((Routes(store, analysis, report.tours) if report.labels else routes).winners())
    chapters = [chapter_of(analysis, part, beside) for part in analysis.parts]
    names = Names([part.environment for part in analysis.parts], printed.originals)
    for chapter in chapters:
        for table in chapter.tables.values():
            name = names.new(table.name, chapter.environment)
            _write(store, f"tables/{name}.md", as_markdown(table))
            _write(store, f"tables/{name}.tex", as_latex(table, name))

    pictures = []
    if report.figures:
        from antjam.orchestration.report.figures import Scene

        scene = Scene(store, analysis, report.every_cell, looks, winners)
        pictures = list(_draw(scene, names, report.inches))
    page = as_page(analysis, chapters, pictures, looks, store.provenance(), winners, cautions)
    _write(store, "report.html", page)
    if console:  # last, so that `antjam | head` costs no file
        for chapter in chapters:
            terminal.show(chapter, analysis.settings.measure, console)
        terminal.conclude(analysis, console)
    return cautions


def _write(store: Store, path: str, text: str) -> None:
    store.write(path, text.encode(errors="backslashreplace"))  # a command may hold any bytes


def _draw(scene: "Scene", names: Names, inches: float) -> Iterator[Picture]:
    from antjam.orchestration.report.figures import draw_all

    store = scene.store
    for chart, pdf, png in draw_all(scene, inches):
        stem = (
            f"figures/{names.new(chart.name, chart.environment, *chart.subject, folder='figures')}"
        )
        store.write(f"{stem}.pdf", pdf)
        store.write(f"{stem}.png", png)
        yield Picture(chart.environment, stem, chart.caption, png)


def _names_as_given(provenance: Sequence[Mapping[str, Any]]) -> list[str]:
    """List what the configs that ran have named, in their order and the latest first."""
    names = (
        PurePath(str(name)).stem
        for record in reversed(provenance)
        for axis in ("instances", "environments", "algorithms")
        for name in record.get("config", {}).get(axis, ())
    )
    return list(dict.fromkeys(names))
