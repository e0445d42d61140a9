"""Published tables, and our results beside them. README.md gives their sources."""
