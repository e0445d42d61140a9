"""One small instance, and ways to write it as people do."""

import io

import numpy as np
import openpyxl
import pandas as pd

from antjam.core import Instance

NAMES = ["Forge", "Mühle", "Quay", "Weir"]
COSTS = [[0, 12, 31, 24], [15, 0, 47, 18], [33, 41, 0, 56], [22, 19, 58, 0]]
FRAME = pd.DataFrame(COSTS, NAMES, NAMES)
SYMMETRIC = np.tril(COSTS) + np.tril(COSTS).T
EDGES = FRAME.rename_axis(index="from", columns="to").stack().rename("km").reset_index()
HOURS = [COSTS, np.transpose(COSTS).tolist()]
PLACES = [(47.5596, 7.5886), (46.948, 7.4474), (46.2044, 6.1432), (46.0037, 8.9511)]
GLOBE = Instance.from_coordinates(PLACES, metric="great_circle").digest


def sheet(rows, margin=0):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([None] * margin + list(row))
    book.save(file := io.BytesIO())
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def distances(size):
    points = np.random.default_rng(size).integers(0, 999, (size, 2))
    return points, np.abs(points[:, None] - points).sum(axis=2)
