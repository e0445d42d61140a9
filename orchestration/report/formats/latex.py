r"""Tables as floats to `\input`. They need the packages booktabs and graphicx, and no other."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import jinja2

from antjam.orchestration.report.tables.table import Table

_WIDTH = 118  # characters; a little more than a page holds, since the table shrinks to fit
_LINES = 48  # of a page, less the caption
_HEAD = 4  # lines that a panel's headings and rules take

_SYMBOLS = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "~": r"$\sim$",
    "−": "$-$",
    "±": r"$\pm$",
    "∞": r"$\infty$",
    "χ": r"$\chi$",
    "²": "$^2$",
}
_LIGATURE = re.compile(r"(?<=([-',]))(?=\1)")
# What pdfLaTeX sets in every font encoding: a letter with one of these accents, or the last few.
_LATIN = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]|[ßæÆøØœŒłŁ]")


def as_latex(table: Table, label: str) -> str:
    template = _TEMPLATES.get_template("table.tex")
    return template.render(table=table, pages=list(_pages(table)), label=label.replace("_", "-"))


def escape(text: str) -> str:
    return _LIGATURE.sub("{}", "".join(map(_character, unicodedata.normalize("NFC", text))))


def _finalize(value: object) -> str:
    """Escape all that the template prints, and set the grid's two symbols as mathematics."""
    text = escape(str(value))
    return re.sub(r"^(m$|f = \d+)", r"$\1$", text)


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if char.isascii() or _LATIN.fullmatch(unicodedata.normalize("NFD", char)):
        return char
    # XeLaTeX and LuaLaTeX get the character; pdfLaTeX would stop at it, and gets its number.
    return rf"\ifdefined\Umathchar {char}\else{{[U+{ord(char):04X}]}}\fi{{}}"


def _pages(table: Table) -> Iterator[list[Table]]:
    """A float cannot break across pages, so a long table becomes several."""
    page: list[Table] = []
    used = 0.0
    for piece in (piece for panel in table.panels(_WIDTH) for piece in _pieces(panel)):
        if page and used + _height(piece) > _LINES:
            yield page
            page, used = [], 0.0
        page.append(piece)
        used += _height(piece)
    yield page


def _pieces(panel: Table) -> Iterator[Table]:
    """Cut a panel that is higher than a page, between blocks where possible."""
    piece = replace(panel, rows=[])
    most = _LINES - _HEAD - 2
    for _, rows in panel.blocks:
        for first in range(0, len(rows), most):
            longer = replace(piece, rows=piece.rows + rows[first : first + most])
            if _height(longer) > _LINES:
                yield piece
                longer = replace(piece, rows=rows[first : first + most])
            piece = longer
    yield piece


def _height(table: Table) -> float:
    return _HEAD + len(table.rows) + 1.5 * len(table.blocks)


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    block_start_string="<%",
    block_end_string="%>",
    variable_start_string="<<",
    variable_end_string=">>",
    comment_start_string="<#",
    comment_end_string="#>",
    trim_blocks=True,
    keep_trailing_newline=True,
    undefined=jinja2.StrictUndefined,
    finalize=_finalize,
)
