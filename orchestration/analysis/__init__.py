"""Measures and statistical tests: DataFrames in, DataFrames out."""
