"""Replicates in, outcomes out: in this process, on a local Ray, or on a cluster.

    executor -> ray_executor -> scheduler -> ray_tasks -> worker

Ray's driver imports this package and needs no numba, so importing it loads nothing else.
"""
