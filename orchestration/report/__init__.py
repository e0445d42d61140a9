"""The report: `tables/` and `figures/` say what it shows, and `formats/` how it is written."""
