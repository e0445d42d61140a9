"""The look of all figures, and their files."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.figure import Figure

from antjam.orchestration.report.palette import Look

INK, SOFT, FAINT = "#1c2430", "#5b6675", "#e3e7ec"
TRAFFIC = {"low": "#ffffff", "normal": "#f1f3f6", "uniform": "#f1f3f6", "high": "#dfe3e9"}

_STYLE: dict[Any, Any] = {
    "figure.dpi": 220,
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,  # a label may hold dollar signs
    "text.color": INK,
    "text.hinting": "no_hinting",
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "axes.labelcolor": INK,
    "axes.edgecolor": SOFT,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.1,
    **{f"{axis}tick.color": SOFT for axis in "xy"},
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2.5 for axis in "xy"},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw alike whatever the user's matplotlibrc says, and leave their settings as they were."""
    defaults: dict[Any, Any] = {
        k: mpl.rcParamsDefault[k] for k in mpl.rcParamsDefault if k != "backend"
    }
    with mpl.rc_context(defaults | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def marked(look: Look, size: float = 4.5) -> dict[str, Any]:
    """The arguments of `plot` for an algorithm."""
    return {
        "color": look.colour,
        "marker": look.marker,
        "markersize": size * {"*": 1.6, "s": 0.88, "D": 0.82, "o": 1.0}.get(look.marker, 1.15),
        "markeredgecolor": "white",
        "markeredgewidth": 0.4,
    }


def rendered(figure: Figure) -> tuple[bytes, bytes]:
    pdf, png = io.BytesIO(), io.BytesIO()
    FigureCanvasAgg(figure).print_png(png, pil_kwargs={"compress_level": 3})
    FigureCanvasPdf(figure).print_pdf(pdf, metadata={"CreationDate": None})
    return pdf.getvalue(), png.getvalue()
