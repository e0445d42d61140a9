"""`antjam submit`: a grid as a Ray job, whose driver and store are on the cluster.

The job imports this package before it knows that the head has our libraries, so it loads nothing.
"""
