"""Write a report on made-up rows, and read it as its users' programs would."""

import io
from html.parser import HTMLParser

from rich.console import Console

from antjam.orchestration.config.report import ReportSettings
from antjam.orchestration.config.statistics import StatisticsSettings
from antjam.orchestration.report.write import Report, analysis_of
from antjam.orchestration.store import Store


def stored(folder, rows, failures=()):
    store = Store(folder)
    if rows:
        store.add_runs(rows)
    if failures:
        store.add_failures(failures)
    return store


def report(store, *, columns=200, keys=None, statistics=None, **settings):
    """Return what the terminal shows."""
    screen = io.StringIO()
    settings = ReportSettings(**{"figures": False} | settings)
    analysis = analysis_of(store, StatisticsSettings(**statistics or {}), settings, keys)
    Report(store, analysis, settings).write(
        Console(file=screen, width=columns, force_terminal=False)
    )
    return screen.getvalue()


def words(screen):
    return [line.split() for line in screen.splitlines()]


class Page(HTMLParser):
    def __init__(self, folder, name="report.html"):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed((folder / name).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data
