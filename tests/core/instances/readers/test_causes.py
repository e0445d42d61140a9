"""Refusals and warnings name the true cause."""

import json

import pandas as pd
import pytest

from antjam.core import InputError
from antjam.core.environments import Replay
from tests.core.instances.readers.kinds import (
    COSTS,
    EDGES,
    FRAME,
    NAMES,
    PLACES,
    SYMMETRIC,
    lines,
    sheet,
)

# No needless warning.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STOPS = lines([("name", "x", "y"), ("a", 1, 2), ("b", 9, 4), ("c", 5, 7), ("d", 3, 3)])


@pytest.mark.parametrize("first", [FRAME.to_csv(), lines(COSTS), STOPS], ids=range(3))
@pytest.mark.parametrize(
    "second",
    ["\nvan,load,price\nred,40,3\nblue,55,9\n", "\nReturn trips\n" + FRAME.T.to_csv()],
    ids=range(2),
)
def test_a_second_table_is_refused_at_its_first_line(refusal, first, second):
    assert f"line {first.count(chr(10)) + 2}: a second table" in refusal(first + second)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (STOPS, STOPS),
        (STOPS, "van,load,price\nred,40,3\n"),
        (lines(COSTS), lines(SYMMETRIC)),
        (pd.DataFrame(COSTS).to_csv(), pd.DataFrame(SYMMETRIC).to_csv()),
        ("km\n" + FRAME.to_csv(), "minutes\n" + FRAME.T.to_csv()),
        (EDGES.to_csv(index=False), EDGES.rename(columns={"km": "min"}).to_csv(index=False)),
    ],
    ids=range(6),
)
def test_a_second_table_of_the_same_width_needs_no_gap_to_be_named(refusal, first, second):
    assert f"line {first.count(chr(10)) + 1}: a second table" in refusal(first + second)


@pytest.mark.parametrize("row", ["e", "e,8.5m,7.5m", "e,#N/A,#REF!"])
def test_a_broken_row_halfway_down_is_no_second_table(refusal, row):
    assert "line 6: city 5" in refusal(f"{STOPS}{row}\nf,8,8\ng,2,9\nh,4,4\ni,7,1")


def test_a_table_that_passes_for_the_titles_of_another_is_warned_of(load):
    with pytest.warns(UserWarning, match="line 20: the table above this one is skipped"):
        assert load(EDGES.to_csv(index=False) + "\n" + STOPS).size == 4


ROUND = "name,x,y,load,note\nhome,0,5,,\na,1,2,10,\nb,9,4,5,ring\n\nc,5,7,15,\nd,3,3,,\n\n"


def test_totals_without_a_place_are_skipped_if_they_sum_up_a_column(load):
    assert load(ROUND + "Total,,,30,").names == ("home", "a", "b", "c", "d")


@pytest.mark.parametrize("row", ["Total,,,15,", "Total,,,,", "Total,8,8,30,"])
def test_a_stop_called_total_is_refused_at_its_own_line(refusal, row):
    assert 'line 9: the row "Total" may be a summary or a city' in refusal(ROUND + row)


def test_a_broken_row_below_a_gap_is_no_second_table(refusal):
    assert "line 8: city 6" in refusal(STOPS + "\ne,8,8\nf,unknown,unknown\ng,2,9\nh,4,4\ni,7,1")


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("gbk", "站名,经度,纬度", "北站"),
        ("cp1251", "name,lat,lon", "Уфа"),
        ("cp1253", "name,x,y", "Αθήνα"),
        ("shift_jis", "name,lat,lon", "東京"),
        ("cp1250", "name,lat,lon", "Wrocław"),
    ],
)
def test_a_code_page_that_is_not_western_is_refused_by_name(load, refusal, encoding, header, name):
    text = f"{header}\n{name},1.5,2\nb,9,4\nc,5,7"
    assert "save it as UTF-8" in refusal(text.encode(encoding))
    assert load(text).names[0] == name


def test_western_names_are_not_taken_for_another_code_page(load):
    names = ("Þórðarhöfði", "São João – Estação", "Hämeenpää £5", "Nº 3 (½ m³)", "Größe")
    rows = [("name", "x", "y"), *((name, at, at**2) for at, name in enumerate(names))]
    assert load(lines(rows).encode("cp1252")).names == names


@pytest.mark.parametrize("header", [False, True])
def test_a_name_in_two_letter_cases_is_the_cause_of_missing_edges(refusal, header):
    text = EDGES.to_csv(index=False, header=header).replace("Forge,Quay", "Forge,QUAY")
    assert '"Quay" and "QUAY" count as two cities' in refusal(text)


SHEET = [("stop", "a", "b", "c"), ("A", 0, 0, 5), ("B", 4, 9, 1), ("C", 7, 3, 8), ("D", 2, 8, 2)]


def test_columns_by_number_are_warned_of_where_the_sheet_counts_otherwise(load):
    with pytest.warns(UserWarning, match="x: 3 is column D, y: 4 is column E.*{x: D, y: E}"):
        counted = load(sheet(SHEET, 1), columns={"x": 3, "y": 4})
    assert counted.positions[1].tolist() == [9, 1]
    assert load(sheet(SHEET, 1), columns={"x": "D", "y": "E"}).digest == counted.digest
    assert load(sheet(SHEET), columns={"x": 3, "y": 4}).digest == counted.digest


def test_a_sheets_letters_give_columns_unless_a_header_has_that_name(load):
    assert load(sheet(SHEET, 1), columns={"x": "C", "y": "D"}).positions[1].tolist() == [4, 9]
    named = sheet([("stop", "a", "b", "C"), *SHEET[1:]], 1)
    assert load(named, columns={"x": "C", "y": "D"}).positions[1].tolist() == [1, 9]
    edges = sheet([("p", "q", "km"), *EDGES.to_numpy()], 26)
    assert load(edges, columns={"from": "AA", "to": "AB"}).distances().tolist() == COSTS
    with pytest.raises(InputError, match="has y: Z"):
        load(named, columns={"x": "C", "y": "Z"})


def test_the_streets_in_osrms_answers_name_no_stop(tmp_path):
    for hour, streets in enumerate((NAMES, NAMES[::-1])):
        places = [{"name": n, "location": p} for n, p in zip(streets, PLACES, strict=True)]
        answer = {"code": "Ok", "durations": COSTS, "sources": places, "destinations": places}
        (tmp_path / f"{hour}.json").write_text(json.dumps(answer))
    replay = Replay(files=tmp_path)
    assert (replay.instance.names, replay.costs(1).tolist()) == (("0", "1", "2", "3"), COSTS)
