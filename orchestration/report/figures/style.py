"""The look of all figures, and their files."""

import io
import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.text import Text

from antjam.orchestration.report.names import parted
from antjam.orchestration.report.palette import Look
from antjam.orchestration.store import Store

INK, SOFT, RULE = "#1c2430", "#4a5462", "#cdd3db"
TRAFFIC = {"low": "#ffffff", "normal": "#f3f5f7", "uniform": "#f3f5f7", "high": "#e2e6eb"}

_EQUAL_INK = {"o": 1.0, "s": 0.9, "D": 0.88, "P": 1.35, "X": 1.3, "*": 1.8}

_MARKUP = re.compile(r"\\[A-Za-z]*(?=[A-Za-z])|[${}_^]")  # a command leaves its last letter
_FORMULAS: ContextVar[Sequence[str]] = ContextVar("formulas", default=())

_STYLE: dict[Any, Any] = {
    "figure.dpi": 220,
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 9,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,  # a label may hold dollar signs
    "mathtext.fontset": "stix",
    "text.color": INK,
    "text.hinting": "no_hinting",
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.labelcolor": INK,
    "axes.edgecolor": SOFT,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e3e7ec",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "lines.linewidth": 1.1,
    **{f"{axis}tick.color": SOFT for axis in "xy"},
    **{f"{axis}tick.labelsize": 8.5 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2.5 for axis in "xy"},
}


@contextmanager
def house_style(inches: float = 6.6, formulas: Sequence[str] = ()) -> Iterator[None]:
    """Draw alike whatever the user's matplotlibrc says, and leave their settings as they were."""
    defaults: dict[Any, Any] = {
        k: mpl.rcParamsDefault[k] for k in mpl.rcParamsDefault if k != "backend"
    }
    with (
        mpl.rc_context(defaults | _STYLE | {"figure.figsize": (inches, inches)}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        fonts = logging.getLogger("fontTools")  # it tells of every table that it embeds
        level = fonts.level
        fonts.setLevel(logging.ERROR)
        token = _FORMULAS.set(formulas)
        try:
            yield
        finally:
            _FORMULAS.reset(token)
            fonts.setLevel(level)


class Sheet(Figure):
    """A figure that keeps its style where the user shows or saves it."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with house_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(png := io.BytesIO(), format="png", dpi=120)
        return png.getvalue()


def characters(text: str) -> list[str]:
    """Split a text into what takes about one letter's room. A formula is never parted."""
    found = list[str]()
    for at, piece in enumerate(parted(text, _FORMULAS.get())):
        found += [piece, *[""] * (len(_MARKUP.sub("", piece)) - 1)] if at % 2 else piece
    return found


def set_mathematics(figure: Figure) -> None:
    """Let all texts have mathematics, also the user's later ones, but those with a plain $."""
    for text in figure.findobj(Text):
        text.set_parse_math("$" not in "".join(parted(text.get_text(), _FORMULAS.get())[::2]))


def page_width() -> float:
    """The inches that a figure may take."""
    return float(mpl.rcParams["figure.figsize"][0])


def marked(look: Look, size: float = 4.5) -> dict[str, Any]:
    """The arguments of `plot` for an algorithm."""
    return {
        "color": look.colour,
        "marker": look.marker,
        "markersize": size * _EQUAL_INK.get(look.marker, 1.2),
        "markeredgecolor": "white",
        "markeredgewidth": 0.4,
    }


def save(figure: Figure, store: Store, stem: str) -> bytes:
    """Write a figure as PDF and as PNG, and return the PNG."""
    pdf, png = io.BytesIO(), io.BytesIO()
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    with ThreadPoolExecutor(1) as thread:  # compression frees the GIL
        saved = thread.submit(imsave, png, canvas.buffer_rgba(), format="png", dpi=figure.dpi)
        FigureCanvasPdf(figure).print_pdf(pdf, metadata={"CreationDate": None})
    saved.result()
    store.write(f"{stem}.pdf", pdf.getvalue())
    store.write(f"{stem}.png", png.getvalue())
    return png.getvalue()
