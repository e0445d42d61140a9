"""`antjam status`: what an output holds. It writes nothing."""

from antjam.orchestration.analysis.history import History, version_table
from antjam.orchestration.analysis.identity import DESCRIPTION
from antjam.orchestration.analysis.setups import Choice, catalogue
from antjam.orchestration.grid.labels import CELL
from antjam.orchestration.report.wording import describe_versions
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages, count, in_columns, printable


def show_status(output: str, messages: Messages) -> None:
    store = Store(output, messages.warn)
    store.require_results()
    runs, failures = store.runs(["setup", "diversity"]), store.failures()
    history = History(store.provenance())
    setups = catalogue(store.distinct(DESCRIPTION), failures, Choice(), history)

    table = setups[["setup", *CELL, "algorithm"]].assign(
        version=setups.algorithm_revision,
        runs=setups.setup.map(runs.setup.value_counts()).fillna(0),
        failed=setups.setup.map(failures.setup.value_counts()).fillna(0),
    )
    if len(measured := runs.setup[runs.diversity.notna()]):
        table["diversity"] = setups.setup.isin(measured)
    lines = in_columns(
        list(table.columns), table.astype(object).where(table.notna(), None).to_numpy()
    )
    if versions := describe_versions(version_table(setups, history)):
        lines += ["", *versions]
    lines += [
        "",
        f"{count(len(setups), 'set-up')} in {store.location}: {count(len(runs), 'run')} finished, "
        f"{len(failures):,} failed",
    ]
    print(*map(printable, lines), sep="\n")
