"""Tables for the terminal. They go in as `Text`, which Rich never reads as markup."""

import textwrap
from collections.abc import Sequence
from itertools import accumulate

import pandas as pd
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from antjam.orchestration.analysis.analyse import Analysis
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.report.tables import Chapter
from antjam.orchestration.report.tables.table import Entry, Table
from antjam.orchestration.report.wording import capital, describe_versions
from antjam.orchestration.terminal import printable

_GAP = 2
_MOST_ENTRIES = 600
_SUPERSCRIPTS = str.maketrans("abcdefghij", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲ")


def show(analysis: Analysis, chapters: Sequence[Chapter], console: Console) -> None:
    """Print the answer, the terms that it uses, and then the main tables."""
    if not chapters:
        return
    for chapter in chapters:
        say(f"Under {chapter.environment}: " * (len(chapters) > 1) + chapter.answer, console)
    say(_terms(analysis), console)
    for chapter in chapters:
        main = ["control"] if "control" in chapter.tables else [analysis.measure.name, "tests"]
        for name in (*main, "published_means", "published_signs", "standings"):
            if table := chapter.tables.get(name):
                show_table(table, console)
        last = chapter.omitted, *chapter.remarks, chapter.caveats.strip(), chapter.score
        for sentence in filter(None, last):
            say(sentence, console)
    console.print()
    versions = analysis.versions  # which is which, where a name has several
    for line in describe_versions(versions[versions.name.duplicated(keep=False)]):
        _print(Text(printable(line)), console, soft_wrap=True)


def _terms(analysis: Analysis) -> str:
    measure, cells = analysis.measure, pd.concat(part.cells for part in analysis.parts)
    text = ""
    if measure.name in MEASURES:
        meaning = (type(measure).__doc__ or "").partition("\n")[0]
        text = f"{capital(measure.title)} is {meaning[:1].lower()}{meaning[1:]} "
    text += f"f is the time between two changes, in {' or '.join(cells.f_unit.unique())}"
    if cells.m.isna().all():
        return text + ". A cell is one instance with one f."
    size = "m is the size of a change, from 0 to 1"
    return f"{text}, and {size}. A cell is one instance with one f and one m."


def show_table(table: Table, console: Console) -> None:
    if table.size > _MOST_ENTRIES:
        say(f"{table.title}: the table has {table.size:,} entries; see report.html.", console)
        return
    say(table.caption, console)
    for panel in table.panels(console.width):
        console.print()
        _print(Text("\n").join(_lines(panel, console)), console, soft_wrap=True)
    if not console.is_terminal and any(e.strong for row in table.rows for e in row.entries):
        _print(Text("* stands for bold."), console)
    for mark, note in table.notes.items():
        _print(Text(f"{mark.translate(_SUPERSCRIPTS)} {note}", "dim"), console)


def say(sentence: str, console: Console) -> None:
    _print(Text("\n" + textwrap.fill(sentence, min(console.width, 100))), console, soft_wrap=True)


def _print(text: Text, console: Console, *, soft_wrap: bool = False) -> None:
    """Print, with stand-ins for what the terminal's encoding lacks."""
    plain = text.plain.replace("−", "-")
    if not console.encoding.startswith("utf"):
        plain = plain.translate(str.maketrans("ᵃᵇᶜᵈᵉᶠᵍʰⁱʲ─χ²", "abcdefghij-X2"))
        plain = plain.encode(console.encoding, "replace").decode(console.encoding)
    text.plain = plain
    console.print(text, soft_wrap=soft_wrap)


def _lines(table: Table, console: Console) -> list[Text]:
    """Lay out by hand, since a Rich table has no heading that spans columns."""
    body = [[_text(entry) for entry in row.entries] for row in table.rows]
    headings = [Text(column.heading) for column in table.columns]
    widths = [
        max(t.cell_len for t in column) + _GAP for column in zip(headings, *body, strict=True)
    ]
    ends = list(accumulate(size for _, size in table.groups))
    for (name, size), end in zip(table.groups, ends, strict=True):
        widths[end - size] += max(0, cell_len(name) + _GAP - sum(widths[end - size : end]))
    first = max(map(cell_len, [table.corner, *(row.label for row in table.rows)]))
    first = min(first, max(console.width - sum(widths), console.width // 2))

    def line(label: str, texts: list[Text]) -> Text:
        padding = first - cell_len(label)
        joined = Text(label + (" " * padding if padding >= 0 else "\n" + " " * first))
        for text, width in zip(texts, widths, strict=True):
            star = "*" if text.style and not console.is_terminal else ""
            joined.append(star.rjust(width - text.cell_len)).append(text)
        return joined

    groups = Text(" " * first)
    for (name, size), end in zip(table.groups, ends, strict=True):
        title = Text(name, "bold")
        title.align("center", sum(widths[end - size : end]) - _GAP)
        groups.append(" " * _GAP).append(title)
    lines = [groups] if table.groups else []
    lines += [line(table.corner, headings), Text("─" * (first + sum(widths)), "dim")]
    texts = iter(body)
    for block, rows in table.blocks:
        lines += [Text(block, "italic")] if block else []
        lines += [line(row.label, next(texts)) for row in rows]
    return lines


def _text(entry: Entry) -> Text:
    return Text(entry.text + entry.marks.translate(_SUPERSCRIPTS), "bold" if entry.strong else "")
