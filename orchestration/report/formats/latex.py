r"""Tables as floats to `\input`. They need the packages booktabs and graphicx, and no other."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import jinja2

from antjam.orchestration.report.names import parted
from antjam.orchestration.report.tables.table import Row, Table

_WIDTH = 104  # characters; a little more than a page holds, since the table shrinks to fit
_LINES = 48  # of a page, less the caption
_LABEL = 48  # characters on a line of a row's label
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
_MATHEMATICS = re.compile(r"^m$|^f = [0-9]+")
# Where a long word, such as a list of parameters, may break.
_UNBROKEN = re.compile(r"[^\s,]{24}(?=[^\s,]{8})|(?<=\D),(?=\S)")
_LIGATURE = re.compile(r"(?<=([-',]))(?=\1)")
# The accents that pdfLaTeX sets in every font encoding, as combining marks and as commands.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_ACCENTED = re.compile(f"([A-Za-z])([{''.join(_ACCENTS)}])")
_LETTERS = "ßæÆøØœŒłŁ"
_LAST_DECLARED = "ž"  # of the later letters, such as ỹ, pdfLaTeX knows only some


class _Code(str):
    """LaTeX of our own, which is not escaped."""


def as_latex(table: Table, name: str, formulas: Sequence[str] = ()) -> str:
    """`name` is that of the file, and makes the label `tab:name`. `formulas` are not escaped."""
    pages = list(_pages(table))
    template = _TEMPLATES.get_template("table.tex")
    given = {"label": _Code(name), "wrap_at": _LABEL, "formulas": formulas}
    return template.render(table=table, pages=pages, **given)


def escape(text: str) -> str:
    pieces = _UNBROKEN.sub("\\g<0>\n", unicodedata.normalize("NFC", text)).split("\n")
    escaped = r"\allowbreak{}".join("".join(map(_character, piece)) for piece in pieces)
    return _LIGATURE.sub("{}", escaped)


@jinja2.pass_context
def _finalize(context: jinja2.runtime.Context, value: object) -> str:
    """Escape all that the template prints, and set the grid's two symbols as mathematics."""
    if isinstance(value, _Code):
        return value
    first, *rest = parted(str(value), context["formulas"])
    others = (piece if at % 2 == 0 else escape(piece) for at, piece in enumerate(rest))
    return _MATHEMATICS.sub(r"$\g<0>$", escape(first)) + "".join(others)


@cache
def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if unicodedata.category(char) == "Cc":  # no engine takes a control character
        return " " if char.isspace() else f"{{[U+{ord(char):04X}]}}"
    if char.isascii() or char in _LETTERS:
        return char
    if parts := _ACCENTED.fullmatch(unicodedata.normalize("NFD", char)):
        return char if char <= _LAST_DECLARED else rf"\{_ACCENTS[parts[2]]}{{{parts[1]}}}"
    # XeLaTeX and LuaLaTeX get the character; pdfLaTeX would stop at it, and gets its number.
    return rf"\ifdefined\Umathchar {char}\else{{[U+{ord(char):04X}]}}\fi{{}}"


def _pages(table: Table) -> Iterator[list[Table]]:
    """A float cannot break across pages, so a long table becomes several."""
    page: list[Table] = []
    used = 0.0
    for piece in (piece for panel in table.panels(_WIDTH) for piece in _pieces(panel)):
        if page and used + _height(piece.rows) > _LINES:
            yield page
            page, used = [], 0.0
        page.append(piece)
        used += _height(piece.rows)
    yield page


def _pieces(panel: Table) -> Iterator[Table]:
    """Cut a panel that is higher than a page, between blocks where possible."""
    rows: list[Row] = []
    for _, block in panel.blocks:
        for at, row in enumerate(block):
            if rows and _height([*rows, *([row] if at else block)]) > _LINES:
                yield replace(panel, rows=rows)
                rows = []
            rows.append(row)
    yield replace(panel, rows=rows)


def _height(rows: list[Row]) -> float:
    blocks = len({row.block for row in rows})
    return _HEAD + 1.5 * blocks + sum(1 + len(row.label) // _LABEL for row in rows)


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
