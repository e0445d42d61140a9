"""From a store to its report, with no replicate run."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from antjam.orchestration.config.compose import load_review
from antjam.orchestration.config.measures import OwnMeasure
from antjam.orchestration.config.overrides import Override
from antjam.orchestration.config.schema import Config, Review, needs_optima, plain
from antjam.orchestration.execution.executor import open_executor
from antjam.orchestration.experiment import Experiment
from antjam.orchestration.experiment.inputs import source_of
from antjam.orchestration.experiment.optima import announce, complete_optima, stored_states
from antjam.orchestration.output import absolute, inside
from antjam.orchestration.plugins import is_plugin
from antjam.orchestration.provenance import invocation
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from antjam.orchestration.report.write import Report


def review(
    output: str, overrides: Sequence[str | Override], command: str | None, messages: Messages
) -> Experiment:
    """Report on all that an output holds, with the settings of its last run unless overridden.

    Without a `command`, the output's report stays as it is.
    """
    store = Store(output, messages.warn)
    store.require_results()
    runs = [record for record in store.provenance() if record.get("action") == "run"]
    config = runs[-1]["config"] if runs else {}
    settings = load_review(overrides, config)
    store.keys()  # a newer store is refused before anything is written
    earlier = str(config.get("statistics", {}).get("measure"))
    if is_plugin(earlier) and settings.statistics.measure == "offline_performance":
        messages.say(
            f"This report tests the offline performance. The last run's measure is "
            f"{earlier}, which runs only if you name it as statistics.measure"
        )
    if needs_optima(settings):
        states = stored_states(store, settings.optimum.seconds, messages)
        announce(states, store, messages)
        with open_executor(settings.executor, command or "") as executor:
            complete_optima(states, store, executor, messages)

    report = report_of(store, settings)
    if command:
        groups = {
            name: plain(getattr(settings, name)) for name in ("statistics", "report", "optimum")
        }
        source = source_of(settings.statistics.chosen)
        store.begin(invocation("report", command, config | groups, measure_source=source))
        store.set_aside()
        publish(report, messages)
    else:
        messages.warn(*report.cautions)
    return experiment_of(report, output, settings)


def report_of(
    store: Store,
    settings: Config | Review,
    keys: Collection[str] | None = None,
    order: Sequence[str] = (),
) -> "Report":
    from antjam.orchestration.report.write import Report, analysis_of

    analysis = analysis_of(store, settings.statistics, settings.report, keys, order)
    return Report(store, analysis, settings.report)


def publish(report: "Report", messages: Messages) -> None:
    """Replace the output's report, and tell the user of it."""
    store, measure = report.store, report.analysis.measure
    if isinstance(measure, OwnMeasure):
        store.add_source(measure.plugin.digest, measure.plugin.files)
    with store.replacing_report():
        report.write(messages.tables)
    messages.say(f"The report is {inside(store.location, 'report.html')}")
    messages.warn(*report.cautions)


def experiment_of(
    report: "Report",
    output: str,
    settings: Config | Review,
    keys: Collection[str] | None = None,
    order: Sequence[str] = (),
) -> Experiment:
    analysis, store = report.analysis, report.store
    draw = partial(_figures, absolute(output), settings, keys, order)
    tables = analysis.summary, analysis.tests, store.failures(keys)
    return Experiment(*tables, store.location, analysis.columns, draw)


def _figures(output: str, *arguments: Any) -> dict[str, "Figure"]:
    """Begin anew, so that an experiment holds nothing that cannot be pickled."""
    return report_of(Store(output), *arguments).figures()
