"""`antjam check`: try a plug-in on small instances, and say what is wrong with it."""

import multiprocessing
import os
import signal
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection

from rich.console import Console

from antjam.core.algorithms import Algorithm
from antjam.core.component import Component
from antjam.core.environments import Environment
from antjam.core.measures import Measure
from antjam.orchestration.check.algorithms import AlgorithmTrials
from antjam.orchestration.check.environments import EnvironmentTrials
from antjam.orchestration.check.measures import check_measure
from antjam.orchestration.check.trials import Finding, Trials, Verdict
from antjam.orchestration.grid.variants import Family
from antjam.orchestration.plugins import Plugin
from antjam.orchestration.terminal import printable

PATIENCE_SECONDS = 300  # for one trial, which may have to compile

_STYLES = {Verdict.OK: "green", Verdict.WARNING: "yellow", Verdict.FAILED: "bold red"}


def check(file: str, console: Console) -> int:
    """Print a line for each trial, and return 1 if one failed."""
    if issubclass(Plugin.read(file).component(Algorithm, Environment, Measure), Measure):
        return check_measure(file, console)
    trials = trials_for(file)
    for finding in _from_another_process(trials):
        console.out(f"{finding.verdict:8}", style=_STYLES[finding.verdict], end="")
        console.out(printable(finding.text), highlight=False)
        if finding.verdict == Verdict.FAILED:
            return 1
    console.out(printable(f"{file} can run in `{trials.axis}`."), highlight=False)
    return 0


def trials_for(file: str) -> Trials:
    """Load a plug-in as a grid would."""
    plugin = Plugin.read(file)
    is_algorithm = issubclass(plugin.component(Algorithm, Environment), Algorithm)
    base: type[Component] = Algorithm if is_algorithm else Environment
    found = Family.find(file, base, {}, lambda _: plugin)
    return (AlgorithmTrials if is_algorithm else EnvironmentTrials)(plugin, found.cls)


def _from_another_process(trials: Trials) -> Iterator[Finding]:
    """Run the trials as a worker would, where a crash or an endless loop can be reported."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(trials.plugin.path, theirs))
    process.start()
    theirs.close()
    try:
        while ours.poll(PATIENCE_SECONDS):
            if not isinstance(message := ours.recv(), Finding):
                yield trials.compare_with(message)
                return
            yield message
        yield Finding(Verdict.FAILED, f"no answer in {PATIENCE_SECONDS} s; is a loop endless?")
    except EOFError:
        process.join()
        yield Finding(
            Verdict.FAILED,
            f"the process died with status {process.exitcode}; if the file has a kernel, look for "
            "an index out of range, as with NUMBA_BOUNDSCHECK=1",
        )
    finally:
        if hasattr(os, "killpg") and process.pid:
            with suppress(OSError):  # with it go the processes that the plug-in started
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()
        ours.close()


def _work(file: str, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    if hasattr(os, "setsid"):
        os.setsid()
    trials = trials_for(file)
    for finding in trials.findings():
        pipe.send(finding)
        if finding.verdict == Verdict.FAILED:
            return
    pipe.send(trials.results())
