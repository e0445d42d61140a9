import math

import numpy as np
import pytest


def nint(value):
    return int(value + 0.5)


def att(a, b):
    root = math.sqrt(((a - b) ** 2).sum() / 10)
    return nint(root) + (nint(root) < root)


def geo(a, b):
    (lat1, lon1), (lat2, lon2) = (
        [3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in city] for city in (a, b)
    )
    q1, q2, q3 = math.cos(lon1 - lon2), math.cos(lat1 - lat2), math.cos(lat1 + lat2)
    return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


DISTANCES = {
    "EUC": lambda a, b: nint(math.dist(a, b)),
    "CEIL": lambda a, b: math.ceil(math.dist(a, b)),
    "MAN": lambda a, b: nint(abs(a - b).sum()),
    "MAX": lambda a, b: max(map(nint, abs(a - b))),
    "ATT": att,
    "GEO": geo,
}
TYPES = [f"{rule}_{axes}D" for rule in ("EUC", "MAN", "MAX") for axes in (2, 3)]
FORMATS = [
    f"{half}_{diagonal}{order}"
    for half in ("UPPER", "LOWER")
    for diagonal in ("", "DIAG_")
    for order in ("ROW", "COL")
]
HEAD = "NAME: t\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n"
CITIES = "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n"
EXPLICIT = HEAD.replace("EUC_2D", "EXPLICIT") + "EDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\n"


def listed(costs, form):
    for outer, inner in np.ndindex(costs.shape):
        i, j = (inner, outer) if form.endswith("COL") else (outer, inner)
        in_half = i < j if form.startswith("UPPER") else i > j
        if form == "FULL_MATRIX" or in_half or (i == j and "DIAG" in form):
            yield costs[i, j]


@pytest.mark.parametrize("kind", [*TYPES, "CEIL_2D", "ATT", "GEO"])
def test_coordinates_come_back_with_the_distances_of_the_specification(load, kind):
    random, rule = np.random.default_rng(1), DISTANCES[kind.partition("_")[0]]
    for size in random.integers(3, 20, 5):
        points = random.integers(-320, 320, (size, 3 if "3D" in kind else 2)) / 4
        lines = [f"{i + 1} {' '.join(map(str, points[i]))}" for i in random.permutation(size)]
        head = f"DIMENSION : {size}\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n"
        expected = [
            [0 if a is b else rule(a, b) for b in rows] for rows in [[*points]] for a in rows
        ]
        assert load(head + "\n".join(lines), "t.tsp").distances().tolist() == expected


@pytest.mark.parametrize("form", ["FULL_MATRIX", *FORMATS])
def test_weights_come_back_however_their_lines_wrap(load, form):
    random = np.random.default_rng(2)
    for size in random.integers(3, 20, 5):
        costs = np.triu(random.integers(1, 10**10, (size, size)), 1)
        costs += costs.T
        body = "".join(
            f"{cost}{random.choice([' ', '  ', chr(10)])}" for cost in listed(costs, form)
        )
        text = EXPLICIT.replace("3", str(size)).format(form, body)
        assert np.array_equal(load(text, "t.tsp").distances(), costs)


@pytest.mark.parametrize(
    "text",
    [
        HEAD.replace("DIMENSION: 3\n", "") + CITIES,
        HEAD + CITIES + "EOF\nNAME: a.tour\nTYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n1 3 2\n-1\nEOF",
        CITIES + "EOF\n" + HEAD,
        HEAD.replace(":", " =") + CITIES + "-1\nEOF\nthanks",
        HEAD + "NODE_COORD_SECTION:\n0 0\n3 0\n3 4",
        HEAD + "NODE_COORD_SECTION\n1 0,0 0,0\n2 3,0 0,0\n3 3,0 4,0",
        HEAD + "NODE_COORD_SECTION\n1 0 0 # the depot\n2 3 0 Écluse 2\n3 3 4",
        "# made by hand\n" + HEAD + "FIXED_EDGES_SECTION\n-1\n" + CITIES + "EOF\n\x1a",
        EXPLICIT.format("FULL_MATRIX", "inf 3 5\n3 -1 4\n5 4 9999"),
    ],
)
def test_a_bent_file_is_read_where_its_meaning_is_plain(load, text):
    assert load(text, "t.tsp").distances().tolist() == [[0, 3, 5], [3, 0, 4], [5, 4, 0]]


def test_display_data_draws_the_map_but_gives_no_distances(load):
    display = "DISPLAY_DATA_SECTION\n1 0 0\n2 10 0\n3 0 10\n"
    instance = load(EXPLICIT.format("UPPER_ROW", "1 2 3") + display, "t.tsp")
    assert instance.positions.tolist() == [[0, 0], [10, 0], [0, 10]]
    assert instance.tour_length([0, 1, 2]) == 6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "FIXED_EDGES_SECTION\n1 2\n-1\n" + CITIES, 'line 5: "FIXED_EDGES_SECTION"'),
        (HEAD.replace("EUC_2D", "XRAY1") + CITIES, 'line 4: EDGE_WEIGHT_TYPE "XRAY1"'),
        (HEAD.replace("TSP", "SOP") + CITIES, 'line 2: TYPE "SOP"'),
        (HEAD.replace("2D", "3D") + CITIES, 'line 6: "1 0 0" is not a city'),
        (HEAD + CITIES + "4 1 1\n", "DIMENSION is 3, but the section lists 4"),
        (HEAD + "DIMENSION: 4\n" + CITIES, "line 5: DIMENSION is given twice"),
        (HEAD + CITIES + "EOF\n" + HEAD + CITIES, "line 9: more sections follow EOF"),
        (HEAD + "1 0 0\n", 'line 5: "1 0 0" stands outside any section'),
        (EXPLICIT.format("FULL_MATRIX", "0 1 2\n9 0 3\n2 3 0"), "though TYPE is TSP"),
        (EXPLICIT.format("UPPER_DIAG_ROW", "0\n1 0\n2 3 0"), "check EDGE_WEIGHT_FORMAT"),
        (
            EXPLICIT.format("UPPER_ROW", "1 2\n3x"),
            'line 8: the weight from city 2 to city 3 is "3x"',
        ),
        ("1 0 0\n2 3 0\n3 3 4", "no TSPLIB keywords"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(refusal, text, words):
    assert words in refusal(text, "t.tsp")
