# @package _global_
# The MIACO paper's whole grid, as its text describes it.
{}
