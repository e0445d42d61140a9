"""The report: `tables/` and `figures/` say what it shows, and `formats/` how it is written.

Every start of the program imports the settings, so the libraries are loaded on demand.
"""

from importlib import import_module

from antjam.orchestration.report.settings import ReportSettings


def preload(settings: ReportSettings) -> None:
    """Import what a report needs, which takes seconds."""
    import_module(f"{__name__}.write")
    if settings.figures:
        import_module(f"{__name__}.figures")
