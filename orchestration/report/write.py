"""From a store to every file of its report."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePath
from typing import Any

import pandas as pd
from rich.console import Console

from antjam.orchestration.analysis.analyse import RUN_COLUMNS, Analysis, analyse
from antjam.orchestration.analysis.optima import TRACE_COLUMNS, Optima
from antjam.orchestration.analysis.proofs import trusted
from antjam.orchestration.analysis.published import compare_published
from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.output import inside
from antjam.orchestration.report.formats import terminal
from antjam.orchestration.report.formats.latex import as_latex
from antjam.orchestration.report.formats.markdown import as_markdown
from antjam.orchestration.report.formats.page import as_page
from antjam.orchestration.report.formats.spreadsheet import as_csv
from antjam.orchestration.report.names import Names
from antjam.orchestration.report.palette import looks_of
from antjam.orchestration.report.printed import Printed
from antjam.orchestration.report.routes import Routes
from antjam.orchestration.report.tables import chapter_of
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages


def analysis_of(
    store: Store,
    statistics: StatisticsSettings,
    report: ReportSettings,
    keys: Collection[str] | None = None,
    order: Sequence[str] = (),
) -> Analysis:
    """Analyse the replicates with these `keys`, or all. `order` lists set-up ids."""
    provenance, states = store.provenance(), store.states()
    # Of all stored runs, since any of them may hold a state's best tour.
    optima = Optima(states, trusted(store.brackets()), store.rows(TRACE_COLUMNS) if states else ())
    return analyse(
        store.runs(RUN_COLUMNS, keys),
        store.failures(keys),
        statistics,
        provenance,
        optima,
        order=order,
        names=_names_as_given(provenance),
        only=report.only,
        latest=report.latest,
    )


def publish(store: Store, analysis: Analysis, report: ReportSettings, messages: Messages) -> None:
    """Replace the output's report, and tell the user of it."""
    with store.replacing_report():
        cautions = write_report(store, analysis, report, messages.tables)
    messages.say(f"The report is {inside(store.location, 'report.html')}")
    messages.warn(*cautions)


def write_report(
    store: Store, analysis: Analysis, report: ReportSettings, console: Console | None = None
) -> list[str]:
    """Write every file, and return what the reader must be cautioned of."""
    printed = Printed(analysis, report.labels)
    store.write("summary.csv", as_csv(analysis.summary))
    store.write("tests.csv", as_csv(analysis.tests))
    across = [
        part.standings.pairs.assign(
            environment=part.environment,
            note="too few cells to reject" if part.standings.cells_needed else "",
        )
        for part in analysis.parts
    ]
    if sum(map(len, across)):
        store.write("across_cells.csv", as_csv(pd.concat(across)))
    if len(analysis.states):
        store.write("optima.csv", as_csv(analysis.states))
    routes = Routes(store, analysis, report.tours)
    cautions = [*analysis.cautions, *routes.cautions, *printed.cautions]
    if routes.tours:
        store.write("tours.csv", as_csv(routes.table()))

    beside = None
    if report.publication:
        beside = compare_published(analysis, report.publication)
        store.write("published_means.csv", as_csv(beside.means))
        if len(beside.signs):
            store.write("published_signs.csv", as_csv(beside.signs))

    colours = looks_of(analysis.algorithms).values()
    analysis, beside = printed(analysis), printed(beside)
    looks = dict(zip(analysis.algorithms, colours, strict=True))
    winners = list((Routes(store, analysis, report.tours) if report.labels else routes).winners())
    chapters = [chapter_of(analysis, part, beside) for part in analysis.parts]
    names = Names([part.environment for part in analysis.parts], printed.originals)
    for chapter in chapters:
        for table in chapter.tables.values():
            name = names.new(table.name, chapter.environment)
            store.write(f"tables/{name}.md", as_markdown(table))
            store.write(f"tables/{name}.tex", as_latex(table, name))

    pictures = []
    if report.figures:
        from antjam.orchestration.report.figures import Scene, draw_all

        scene = Scene(store, analysis, report.every_cell, looks, winners)
        pictures = list(draw_all(scene, names, report.inches))
    page = as_page(analysis, chapters, pictures, looks, store.provenance(), winners, cautions)
    store.write("report.html", page)
    if console:  # last, so that `antjam | head` costs no file
        for chapter in chapters:
            terminal.show(chapter, analysis.settings.measure, console)
        terminal.conclude(analysis, console)
    return cautions


def _names_as_given(provenance: Sequence[Mapping[str, Any]]) -> list[str]:
    """List what the configs that ran have named, in their order and the latest first."""
    names = (
        PurePath(str(name)).stem
        for record in reversed(provenance)
        for axis in ("instances", "environments", "algorithms")
        for name in record.get("config", {}).get(axis, ())
    )
    return list(dict.fromkeys(names))
