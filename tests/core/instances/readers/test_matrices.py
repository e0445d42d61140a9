import io
import pickle

import numpy as np
import pandas as pd
import pytest

DIRECTED = [[0, 2, 3], [4, 0, 6], [7, 8, 0]]
SYMMETRIC = [[0, 1, 2], [1, 0, 6], [2, 6, 0]]


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_whatever_pandas_saves_comes_back(load):
    random = np.random.default_rng(4)
    for _ in range(200):
        size = random.integers(3, 12)
        costs = random.integers(1, 10**6, (size, size)) / 100
        if random.random() < 0.5:
            costs = np.maximum(costs, costs.T)
        np.fill_diagonal(costs, 0)
        names = [None, range(1, size + 1), [f"Stop, {i}" for i in range(size)]][random.integers(3)]
        header, index = map(bool, random.integers(2, size=2))
        frame = pd.DataFrame(costs, index=names, columns=names)
        if header and index:
            frame = frame.iloc[:, random.permutation(size)]
        separator, decimal = random.choice([",.", ";,", "\t.", " ."])
        text = frame.to_csv(sep=separator, decimal=decimal, header=header, index=index)
        assert np.array_equal(load(text).distances(), costs), text


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("Minutes\n\na,0,2,3\nb,4,0,6\nc,7,8,0", DIRECTED),
        ("3\n0 2 3\n4 0 6\n7 8 0", DIRECTED),
        ("9999,2,3\n4,9999,6\n7,8,9999", DIRECTED),
        (",2,3\n4,-,6\n7,8,inf", DIRECTED),
        ('"a" "b" "c"\n"a" 0 2 3\n"b" 4 0 6\n"c" 7 8 0', DIRECTED),
        (",V1,V2,V3\n1,0,2,3\n2,4,0,6\n3,7,8,0", DIRECTED),
        ("zone,101,205,307\n101,1,2,3\n205,4,1.5,6\n307,7,8,2", DIRECTED),
        (",,x,y,z\n,x,0,2,3\n,y,4,0,6\n,z,7,8,0", DIRECTED),
        ("c,b,a,from\n3,2,0,a\n6,0,4,b\n0,8,7,c", DIRECTED),
        (",a,b,c,Sum,note\na,0,2,3,5,ok\nb,4,0,6,10\nc,7,8,0,15\nSum,11,10,9,30", DIRECTED),
        ("0,1,2\n1,0,6\n2,6,0", SYMMETRIC),
        ("0\n1 0\n2 6 0", SYMMETRIC),
        ("a\nb,1\nc,2,6", SYMMETRIC),
        (",a,b,c\na,,1,2\nb,,,6\nc,,,", SYMMETRIC),
        (",12,7\n12,,3\n7,3,", [[0, 12, 7], [12, 0, 3], [7, 3, 0]]),
    ],
)
def test_a_matrix_is_found_among_its_labels(load, text, costs):
    assert load(text).distances().tolist() == costs


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,2,3\n4,0,-6\n7,8,0", "line 2, column 3: the cost from city 2 to city 3 is negative"),
        ("0,2,3\n4,0,\n7,8,0", "line 2, column 3: the cost from city 2 to city 3 is missing"),
        ("0,2,3,1\n4,0,6,1\n7,8,0,1\n5,9,0", "line 4: 3 cells where other rows have 4"),
        ("0 2 3 1\n4 0 6\n7 8 0 1\n1 1 1 0", "line 2: 3 cells where other rows have 4"),
        (",a,b,c,d\na,0,1,2,3\nb,1,0,2,3\nc,1,2,0,3", 'line 1: the column "d" has no row'),
        (",a,b,c\nb,0,1,2\na,1,0,2\nz,1,2,0", 'line 2: "b" is row 1 but column 2'),
        ("0,1,2,3,4,5,6\n1,0,2,3,4,5,6\n7,2,0,3,4,5,6", "3 rows of 7 cells"),
        ("0,5,2\n1,0,3\n2,4,0", "may be a cost matrix, or ids with x and y"),
        (",1,2,3\n1,,5,4\n2,5,,1\n3,4,1,", "may be ids or costs"),
    ],
)
def test_a_doubtful_matrix_is_refused_at_its_place(refusal, text, words):
    assert words in refusal(text)


@pytest.mark.parametrize("dtype", ["<f8", ">f4", "u1", "<i8"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_of_any_layout_comes_back(load, dtype, order):
    assert (
        load(npy(np.array(DIRECTED, dtype, order=order)), "a.npy").distances().tolist() == DIRECTED
    )


def test_an_array_with_two_columns_holds_coordinates(load):
    assert load(npy([[0, 0], [3, 0], [3, 4]]), "a.npy").tour_length([0, 1, 2]) == 12


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (npy(np.array(DIRECTED, object)), "pickled objects"),
        (pickle.dumps(DIRECTED), "is a pickle"),
        (npy(DIRECTED)[:-8], "needs 72 bytes, and the file has 64"),
        (npy(DIRECTED)[:20], "header is damaged"),
        (npy(np.ones((2, 3, 3))), "environments=replay"),
        (npy([[0, 1, np.nan], [1, 0, 1], [1, 1, 0]]), 'the cost at [0, 2] is "nan"'),
    ],
    ids=range(6),
)
def test_an_unusable_array_is_refused(refusal, data, words):
    assert words in refusal(data, "a.npy")


def test_a_wide_matrix_that_r_prints_in_blocks_is_joined(load):
    text = "     [,1] [,2]\n[1,]    0    2\n[2,]    4    0\n[3,]    7    8\n"
    text += "     [,3]\n[1,]    3\n[2,]    6\n[3,]    0"
    assert load(text, "a.txt").distances().tolist() == DIRECTED


@pytest.mark.parametrize(
    ("ids", "cities", "words"),
    [("12,40,57", 3, "taken as ids"), ("57,12,40", 4, "taken as costs")],
)
def test_numbers_beside_an_empty_corner_are_weighed_and_the_doubt_is_said(load, ids, cities, words):
    rows = zip(ids.split(","), ["0,30,20", "30,0,60", "20,60,0"], strict=True)
    with pytest.warns(UserWarning, match=words):
        assert load("\n".join([f",{ids}", *map(",".join, rows)])).size == cities


def test_several_arrays_are_refused_until_one_is_named(load, refusal):
    np.savez(file := io.BytesIO(), km=SYMMETRIC, minutes=DIRECTED)
    assert 'the arrays "km" and "minutes"' in refusal(file.getvalue(), "a.npz")
    chosen = load(file.getvalue(), "a.npz", columns={"cost": "minutes"})
    assert chosen.distances().tolist() == DIRECTED
