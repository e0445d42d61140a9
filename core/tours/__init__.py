"""Kernels on tours, which are arrays of the cities in the order of visit."""
