"""Measures and statistical tests: DataFrames in, DataFrames out.

The settings import this package at every start of the program, so it imports nothing itself.
"""
