"""Seeded instances, and plain NumPy views of what the kernels hold."""

import numpy as np

from antjam.core import Instance
from antjam.core.colony import trail_of


def scattered(size, seed=0, metric="exact"):
    points = np.random.default_rng(seed).random((size, 2))
    scale = 80 if metric == "great_circle" else 1000
    return Instance.from_coordinates(points * scale, metric=metric)


def one_way(size, seed=0):
    return Instance.from_costs(np.random.default_rng(seed).uniform(10, 100, (size, size)))


def customers(size, per_route=5, *, one_way=False, seed=0):
    random = np.random.default_rng(seed)
    about = {
        "demands": np.append(0, random.integers(1, 10, size - 1)),
        "capacity": max(5 * per_route, 9),
    }
    if one_way:
        return Instance.from_costs(random.uniform(10, 100, (size, size)), **about)
    return Instance.from_coordinates(1000 * random.random((size, 2)), **about)


def trimmed(row):
    return tuple(np.trim_zeros(np.asarray(row), "b").tolist())


def routes(walk):
    """Return each vehicle's customers."""
    walk = np.array(trimmed(walk))
    return [own[1:].tolist() for own in np.split(walk, np.flatnonzero(walk == 0)[1:])]


def tours(*rows):
    return np.array(rows, np.uint32)


def length(costs, tour):
    return costs[tour, np.roll(tour, -1)].sum()


def edges(tour, symmetric):
    """Return the n x n matrix that has a 1 for each edge of a tour."""
    marks = np.zeros((len(tour), len(tour)))
    marks[tour, np.roll(tour, -1)] = 1
    return marks + marks.T if symmetric else marks


def dense(trails):
    """Return all trails as a matrix, with 0 on the diagonal."""
    cities = range(len(trails.city))
    return np.array([[trail_of(trails, i, j) * (i != j) for j in cities] for i in cities])


def off_diagonal(matrix):
    return matrix * (1 - np.eye(len(matrix)))


def nearest(costs, count):
    """Return each city's cheapest others; of equals, the lowest first."""
    return (costs + np.diag(np.full(len(costs), np.inf))).argsort(kind="stable")[:, :count]


def started(algorithm, environment, seed=0):
    algorithm.start(environment.landscape(0), seed)
    return algorithm


def step(algorithm):
    """Run one iteration, and return its entry of the trace."""
    trace = np.empty(1)
    algorithm.search(trace)
    return trace[0]
