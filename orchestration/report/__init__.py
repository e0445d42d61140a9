"""The report: terminal, HTML, LaTeX, Markdown and figures."""
