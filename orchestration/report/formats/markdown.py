"""Tables in GitHub's Markdown, padded so that the source reads as well."""

import html
import re

from antjam.orchestration.report.tables.table import Entry, Table

_WIDTH = 125
# An underscore inside a word and a tilde on its own are no markup, and stay easy to read.
_MARKUP = re.compile(r"[\\`*\[\]|$]|(?<![^\W_])_|_(?![^\W_])|(?<=\S)~|~(?=\S)")


def as_markdown(table: Table) -> str:
    notes = [f"<sup>{mark}</sup> {escape(note)}" for mark, note in table.notes.items()]
    panels = [_panel(panel) for panel in table.panels(_WIDTH)]
    return "\n\n".join([escape(table.caption), *panels, *notes]) + "\n"


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", html.escape(text, quote=False))


def _panel(table: Table) -> str:
    """Markdown has no spans, so a group's name stands over its first column."""
    lines = [[escape(table.corner), *(escape(column.heading) for column in table.columns)]]
    if table.groups:
        names = [escape(name) * (at == 0) for name, size in table.groups for at in range(size)]
        lines = [["", *names], [text and f"*{text}*" for text in lines[0]]]
    for block, rows in table.blocks:
        lines += [[f"*{escape(block)}*", *[""] * len(table.columns)]] if block else []
        lines += [[escape(row.label), *map(_entry, row.entries)] for row in rows]
    first, *widths = (max(3, *map(len, column)) for column in zip(*lines, strict=True))
    lines.insert(1, [":".ljust(first, "-"), *(":".rjust(width, "-") for width in widths)])
    return "\n".join(
        f"| {' | '.join([label.ljust(first), *map(str.rjust, texts, widths)])} |"
        for label, *texts in lines
    )


def _entry(entry: Entry) -> str:
    text = f"**{escape(entry.text)}**" if entry.strong else escape(entry.text)
    return f"{text}<sup>{entry.marks}</sup>" if entry.marks else text
