"""How Sphinx builds the site from the Markdown pages, which know nothing of it."""

import re
from importlib.metadata import version as installed
from pathlib import Path

project, release = "antjam", installed("antjam")
extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["*.md", "docs/**.md", "examples/**.md", "conf/**.md", "results/reference/*.md"]
exclude_patterns = [".venv", "build"]
myst_heading_anchors = 4
smartquotes = False  # which would turn --dry-run into a dash
html_theme = "furo"
html_title = f"antjam {release}"
html_show_copyright = html_copy_source = False
html_additional_pages = {"index": "to_readme.html"}
templates_path = ["templates"]


def _add_contents(app, name: str, source: list[str]) -> None:
    """Make the sidebar from the tables of pages in the README, each under its first heading."""
    if name != root_doc:
        return
    listed = set()
    for caption, rows in re.findall(r"^\| (.*?) \|.*\n\|-.*\n((?:\| \[.*\n)+)", source[0], re.M):
        pages = re.findall(r"^\| \[.*?\]\((.*?)\.md\)", rows, re.M)
        listed |= set(pages)
        source[0] += _contents(caption, pages)
    found = (Path(page).as_posix() for page in app.env.found_docs)
    source[0] += _contents("More", sorted(set(found) - listed - {root_doc}))


def _contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])


def setup(app) -> None:
    app.connect("source-read", _add_contents)
