"""What a table holds: coordinates, a matrix or a triangle of costs, or a list of edges.

Each layout says how well the table fits it. Of those with the best evidence, exactly one must
account for the whole table. A broken matrix is so refused as one, and never taken for cities.
"""

from antjam.core.errors import InputError
from antjam.core.instances.problem import Problem
from antjam.core.instances.readers.hints import Hints
from antjam.core.instances.readers.layouts import coordinates, edges, matrix
from antjam.core.instances.readers.table import Table

_FITS = {"edges": edges.fit, "matrix": matrix.fit, "coordinates": coordinates.fit}


def interpret(table: Table, hints: Hints) -> Problem:
    if not table.sample:
        raise InputError(f"{table.place} has no rows; export it again")
    fits = {name: fit(table, hints) for name, fit in _FITS.items() if hints.allow(name)}
    best = max(fit.evidence for fit in fits.values())
    readings, faults = {}, []
    for name, fit in fits.items():
        if fit.evidence == best:
            try:
                readings[name] = fit.read()
            except InputError as error:
                faults.append(error)
    if not readings:
        raise faults[0]
    if len(readings) > 1:
        raise InputError(
            f"{table.at(table.sample[0].line)}: this may be "
            f"{', or '.join(fits[name].description for name in readings)}; say which with "
            f"{' or '.join(f'{hints.key}.layout={name}' for name in readings)}"
        )
    return readings.popitem()[1]
