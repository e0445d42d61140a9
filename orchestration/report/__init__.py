"""The report: `tables/` and `figures/` say what it shows, and `formats/` how it is written.

Every start of the program imports the settings, so the libraries are loaded on demand.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from antjam.orchestration.report.settings import ReportSettings

if TYPE_CHECKING:
    from antjam.orchestration.report.write import write_report

__all__ = ["preload", "write_report"]


def preload(settings: ReportSettings) -> None:
    """Import what a report needs, which takes seconds."""
    import_module(f"{__name__}.write")
    if settings.figures:
        import_module(f"{__name__}.figures")


def __getattr__(name: str) -> Any:
    if name != "write_report":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.write").write_report
