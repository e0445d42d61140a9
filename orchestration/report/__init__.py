"""The report: `tables/` and `figures/` say what it shows, and `formats/` how it is written."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from antjam.orchestration.report.write import write_report

__all__ = ["write_report"]


def __getattr__(name: str) -> Any:
    """Load pandas and SciPy on demand: every start of the program imports the settings."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from antjam.orchestration.report.write import write_report

    return write_report
