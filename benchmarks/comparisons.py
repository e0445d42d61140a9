"""Time per ant step against other programs. The sides take turns, so that noise meets both."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np

from antjam.core import load_instance
from antjam.core.algorithms import PACO, SACO, Algorithm
from antjam.core.environments import CyclicTraffic, WeightChanges
from benchmarks import peers
from benchmarks.harness import Sample, Settings, show, spread, timed
from benchmarks.textbook import Textbook

F, M = 100, 0.25
_COLUMNS = ("", "antjam, ns", "other, ns", "times faster", "antjam's cost", "other's cost")


def textbook(settings: Settings) -> None:
    """static S-ACO against a dense textbook version in numba"""
    rows = []
    for file in map(settings.file_of, ("d198", "pcb442")):
        pairs = [
            (_static(file, SACO(), settings, seed), _static(file, Textbook(), settings, seed))
            for seed in range(settings.repeats)
        ]
        rows.append(_row(file.stem, pairs))
    show("Static S-ACO against the textbook version; the cost is the best tour's", _COLUMNS, rows)


def focusedaco(settings: Settings) -> None:
    """static S-ACO against FocusedACO's MMAS; needs --focusedaco"""
    assert settings.focusedaco
    rows = []
    for file in map(settings.file_of, ("eil76", "d198", "pcb442", "att532")):
        pairs = [
            (
                _static(file, SACO(), settings, seed),
                peers.focusedaco(
                    settings.focusedaco, file, settings.iterations, seed, settings.scratch
                ),
            )
            for seed in range(settings.repeats)
        ]
        rows.append(_row(file.stem, pairs))
    show("Static S-ACO against FocusedACO's MMAS; the cost is the best tour's", _COLUMNS, rows)


def acodtsp(settings: Settings) -> None:
    """S-ACO and P-ACO under weight changes against ACODTSP; needs --acodtsp"""
    files = map(settings.file_of, ("kroA200", "rd400"))
    rows = [
        _row(f"{file.stem}, {algorithm.name}", list(_under_changes(file, algorithm, settings)))
        for file, algorithm in product(files, (SACO(rho=peers.ACODTSP_RHO), PACO()))
    ]
    show(
        f"Weight changes (f={F}, m={M}) against ACODTSP; the cost is the offline performance over "
        f"{peers.ACODTSP_TRIALS} runs, each side on its own draw of the changes",
        _COLUMNS,
        rows,
    )


def _static(file: Path, algorithm: Algorithm, settings: Settings, seed: int) -> Sample:
    unchanging = CyclicTraffic(load_instance(file), m=0)
    return timed(unchanging, algorithm, settings.iterations, settings.iterations, seed)


def _under_changes(
    file: Path, algorithm: Algorithm, settings: Settings
) -> Iterator[tuple[Sample, Sample]]:
    assert settings.acodtsp
    instance, periods = load_instance(file), max(2, settings.iterations // F)
    for _ in range(settings.few_repeats):
        ours = [
            timed(WeightChanges(instance, m=M), algorithm, F, F * periods, seed)
            for seed in range(peers.ACODTSP_TRIALS)
        ]
        theirs = peers.acodtsp(
            settings.acodtsp, file, algorithm.name, M, F, periods, settings.scratch
        )
        yield Sample(*np.mean(ours, axis=0)), theirs


def _row(label: str, pairs: list[tuple[Sample, Sample]]) -> list[str]:
    ours, theirs = np.array(pairs).transpose(1, 2, 0)
    times = spread(ours[0]), spread(theirs[0]), spread(theirs[0] / ours[0])
    return [label, *times, spread(ours[1], 0), spread(theirs[1], 0)]
