"""The files of a tuning, and its last words on the terminal."""

import shlex
from collections.abc import Iterator, Sequence

import pandas as pd
import yaml

from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.config import Config
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.grid.expand import Grid
from antjam.orchestration.grid.labels import CELL
from antjam.orchestration.output import inside
from antjam.orchestration.provenance import version
from antjam.orchestration.report.formats import terminal
from antjam.orchestration.report.formats.page import TEMPLATES, Picture
from antjam.orchestration.report.formats.spreadsheet import as_csv
from antjam.orchestration.report.tables.layout import records
from antjam.orchestration.report.tables.table import Column, Entry, Row, Table
from antjam.orchestration.report.wording import p_value, signed
from antjam.orchestration.store import Store
from antjam.orchestration.terminal import Messages, count, printable
from antjam.orchestration.tuning.entrant import Entrant
from antjam.orchestration.tuning.outcome import by_name, gains_of, trials_of, tuned_experiment
from antjam.orchestration.tuning.proposals import importances


def write_tuning(
    config: Config, entrants: Sequence[Entrant], grid: Grid, store: Store, messages: Messages
) -> None:
    text = f"# Tuned with Optuna {version('optuna')}.\n"
    text += yaml.safe_dump(tuned_experiment(config, entrants, grid), sort_keys=False)
    store.write("tuned.yaml", text.replace("${", "\\${"))
    gains = gains_of(entrants, grid, _runs(grid, store, entrants[0].measure))
    store.write("trials.csv", as_csv(trials_of(entrants)))
    store.write("gain.csv", as_csv(gains))

    table, chapters = _gain_table(gains, grid), []
    for name, entrant in by_name(entrants):
        race = entrant.race
        shares = importances(race.space, [c.values for c in race.ranked]) if race.space else {}
        pictures = list(_pictures(name, entrant, shares, store)) if race.space else []
        about = (
            f"tuned_{name} is {entrant.label_of(race.ranked[0])}, the best of "
            f"{count(len(race.candidates), 'candidate')} in {count(race.spent, 'run')}."
        )
        if race.skipped:
            about += f" {len(race.skipped):,} more broke a rule between parameters, at no cost."
        chapters.append(
            {"name": name, "about": printable(about), "shares": shares, "pictures": pictures}
        )
    page = TEMPLATES.get_template("tuning.html").render(gain=table, chapters=chapters, yaml=text)
    store.write("tuning.html", page)

    if console := messages.tables:
        for chapter in chapters:
            terminal.say(str(chapter["about"]), console)
        terminal.show_table(table, console)
    messages.say(
        f"\nThe tuning's page is {inside(store.location, 'tuning.html')}. To run the winners:"
    )
    messages.say(f"  antjam {shlex.quote('experiment=' + inside(store.location, 'tuned.yaml'))}")


def _runs(grid: Grid, store: Store, measure: str) -> pd.DataFrame:
    """Return the comparison's runs, under the labels of its set-ups and not those once stored."""
    runs = store.runs(["setup", "seed", measure], set(grid.keys()))
    columns, cell = [setup.columns for setup in grid.setups], ["instance_digest", *CELL[1:]]
    setups = pd.DataFrame([own | {"cell": repr([own[name] for name in cell])} for own in columns])
    return runs.merge(setups).sort_values(["seed", "cell"])


def _gain_table(gains: pd.DataFrame, grid: Grid) -> Table:
    rows = []
    for gain in records(gains.sort_values("instances", kind="stable") if len(gains) else gains):
        percent = Entry(f"{signed(gain.gain, 2)}%", gain.verdict == "better")
        entries = [percent, Entry(p_value(gain.p_value)), Entry(gain.verdict)]
        rows.append(Row(f"Instances {gain.instances}", gain.algorithm, entries))
    settings = grid.config.statistics
    title = MEASURES[gains.measure.iloc[0] if len(gains) else settings.measure].title
    caption = (
        f"The gain in {title} of the tuned parameters over the defaults, on "
        f"{count(len(grid.seeds), 'seed')} and draws that the race did not use. "
        f"{load_test(settings.test).title} of each seed's mean over the cells."
    )
    columns = [Column("", heading) for heading in ("Gain", "Test", "Tuned is")]
    return Table("gain", "Gain", caption, "Algorithm", columns, rows)


def _pictures(
    name: str, entrant: Entrant, shares: dict[str, float], store: Store
) -> Iterator[Picture]:
    report = entrant.grid.config.report
    if not report.figures:
        return
    from antjam.orchestration.report.figures.style import house_style, save
    from antjam.orchestration.tuning import figures

    dots = "A dot's area grows with its runs, the star is the winner, and poor ones may lie above."
    with house_style(report.inches):
        for kind, figure, caption in [
            ("progress", figures.progress(entrant), "The candidates in turn, and the leader."),
            ("effects", figures.effects(entrant, shares), "The candidates by each parameter."),
        ]:
            stem = f"figures/tuning-{kind}-{name}"
            yield Picture(name, stem, f"{caption} {dots}", save(figure, store, stem))
