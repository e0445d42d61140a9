"""`antjam submit`: a grid as a Ray job, whose driver and store are on the cluster."""

from collections.abc import Sequence


def submit(words: Sequence[str]) -> int:
    """Run the grid of a command line as a job, and return the job's exit status."""
    # The job imports this package before it knows that the cluster has our libraries.
    from antjam.orchestration.execution.submit import command

    return command.submit(words)
