"""Tables that come close to another reading are read rightly, refused, or warned of."""

import io
import json
import warnings
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from antjam.core import load_instance
from antjam.core.instances.readers.formats import text as text_format

NAMES = ["Forge", "Mill", "Quay", "Weir"]
COSTS = [[0, 12, 31, 24], [15, 0, 47, 18], [33, 41, 0, 56], [22, 19, 58, 0]]
FRAME = pd.DataFrame(COSTS, NAMES, NAMES)
NUMBERED = pd.DataFrame(COSTS, [205, 101, 307, 150], [205, 101, 307, 150])


@pytest.fixture(autouse=True)
def _no_needless_warning():
    with warnings.catch_warnings(action="error", category=UserWarning):
        yield


def listed(header, row):
    """Write each edge by `row`, with the names a and b, the ids i and j, and the cost c."""
    pairs = permutations(range(4), 2)
    rows = (row.format(a=NAMES[i], b=NAMES[j], i=i, j=j, c=COSTS[i][j]) for i, j in pairs)
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize("long_text", [0, 2**20])
@pytest.mark.parametrize(
    "text",
    [
        *(
            listed(f"{ends},minutes", "{j},{i},{c}")
            for ends in (
                "dropoff,pickup",
                "DOLocationID,PULocationID",
                "d_zone,o_zone",
                "arrival,departure",
                "NEAR_FID,IN_FID",
                "receiver,sender",
                "to_station,from_station",
            )
        ),
        listed("i,j,d", "{i},{j},{c}"),
        listed("from,to,minutes,time_unit,time", "{a},{b},{c},min,08:00"),
        listed("from,to,km", "{i},{j}.0,{c}"),
        listed("", "{i}.0,{j},{c}"),
        listed("from,to,km", "{a},{b},{c}") + "Total,,376",
        listed("from,to,time\n,,min", "{a},{b},{c}"),
        listed("from,to,time\n-,-,[min]", "{a},{b},{c}"),
        listed("from,,to,km,note", "{a},,{b},{c},"),
        listed(",from,to,,km", ",{a},{b},,{c}"),
        listed("", "{a},{b},,{c}"),
        listed("", "{i},,{j},{c}"),
        listed("p,,q,km", "{a},,{b},{c}"),
        listed(" a | b | km\n---+---+----", " {a} | {b} | {c}") + "(12 rows)",
        FRAME.stack().to_csv(),
        FRAME.stack().reset_index().to_csv(),
        FRAME.stack().reset_index().to_csv(index=False),
    ],
    ids=lambda text: text[:30],
)
def test_a_list_is_read_in_its_direction_among_what_surrounds_it(
    load, monkeypatch, long_text, text
):
    monkeypatch.setattr(text_format, "_LONG_TEXT", long_text)
    assert load(text).distances().tolist() == COSTS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (listed("from,to,ride,transfers", "{a},{b},0:{c}:00,{i}"), '"ride" holds "0:58:00"'),
        (listed("from,to,eta,status", "{a},{b},{c} mins,200"), '"eta" holds "58 mins"'),
        (listed("from,to,t,year", "{a},{b},0 days 00:{c}:00,2024"), '"t" holds "0 days'),
        (listed("from,to,minutes,year", "{a},{b},,2024"), '"minutes" holds ""'),
        (listed("from,to,duration,legs", "{a},{b},about {c},{i}"), '"duration" holds "about'),
        (listed("", "{a},{b},1 hour {c} mins,2024"), 'column 3 holds "1 hour'),
        (listed("", "{i},{j},{c} km"), '"12 km"; write all costs as plain numbers'),
        (listed("", "{i} {j} {{'weight': {c}}}"), "plain number"),
        ("0 1 {}\n1 2 {}\n2 3 {}\n3 4 {}\n4 5 {}", "may be edges"),
        (listed("", "{i},{j}"), "may be edges"),
        (listed("origin,destination,lat,lon", "{a},{b},4{i}.5,{j}.5"), "no column beside"),
        ("1,Forge,,\n2,Mill,5,1\n3,Quay,2,7\n4,Weir,9,9", "line 1: city 1 lacks a coordinate"),
        ("X_WGS84,Y_WGS84\n8.5,47.5\n7.5,46\n9,45", "may be degrees or plain coordinates"),
        ("lat_deg,lat_min,lon_deg,lon_min\n47,5,8,9\n46,7,7,1\n45,2,9,3", "join them"),
        ("lat,lat_minutes,lon,lon_minutes\n47,5,8,9\n46,7,7,1\n45,2,9,3", "join them"),
    ],
    ids=lambda text: text[:30],
)
def test_nothing_else_takes_the_place_of_what_cannot_be_read(refusal, text, words):
    assert words in refusal(text)


def test_a_grid_is_no_list_of_bare_pairs_and_the_user_may_say_so_of_any(load):
    assert load("\n".join(f"{x},{y}" for x in range(3) for y in range(3))).size == 9
    assert load("\n".join(f"0,{y}" for y in range(1, 9))).size == 8
    assert load(listed("", "{i},{j}"), layout="coordinates").size == 12


def with_summaries(corner):
    frame = FRAME.assign(Total=FRAME.sum(axis=1), Mean=FRAME.mean(axis=1)).astype(float)
    frame.loc["Total"], frame.loc["Mean"] = frame.sum(), frame.mean()
    if not corner:
        frame.iloc[4:, 4:] = np.nan
    return frame


@pytest.mark.parametrize(
    "text",
    [
        with_summaries(corner=True).to_csv(),
        with_summaries(corner=False).to_csv(),
        with_summaries(corner=True).iloc[:, :4].to_csv(),
        with_summaries(corner=True).iloc[[4, 0, 1, 2, 3, 5]].to_csv(),
        FRAME.T.to_csv(index_label="to\\from"),
        FRAME.to_csv(index_label="From \\ To"),
        FRAME.iloc[:, ::-1].rename(columns=str.upper).to_csv(),
        FRAME.add_prefix("to_").to_csv(),
        FRAME.iloc[:, ::-1].to_json(orient="split"),
    ],
    ids=range(9),
)
def test_a_matrix_is_matched_by_name_and_freed_of_summaries(load, text):
    instance = load(text)
    assert (instance.distances().tolist(), list(instance.names)) == (COSTS, NAMES)


@pytest.mark.parametrize("layout", [None, "matrix"])
def test_prefixed_names_in_another_order_are_refused(refusal, layout):
    text = FRAME.iloc[:, ::-1].add_prefix("to_").to_csv()
    assert '"Forge" is row 1 but column 4' in refusal(text, layout=layout)


def test_ids_are_names_whether_floats_or_on_one_side(load):
    floats = load(NUMBERED.iloc[:, ::-1].rename(columns=float).to_csv(index_label="id"))
    assert (floats.distances().tolist(), floats.names[0]) == (COSTS, "205")
    assert load(FRAME.set_axis([1, 2, 3, 4]).to_csv(header=False)).names == ("1", "2", "3", "4")
    for text in (NUMBERED.to_csv(header=False), NUMBERED.to_csv(index=False)):
        with pytest.warns(UserWarning, match="on one side are taken as ids"):
            instance = load(text)
        assert (instance.distances().tolist(), instance.names[0]) == (COSTS, "205")


def test_a_matrix_beside_coordinates_needs_the_layout(load, refusal):
    text = pd.DataFrame({"lat": [47, 46, 45, 44], "lon": 8.5}, NAMES).join(FRAME).to_csv()
    assert "cities.layout=matrix or cities.layout=coordinates" in refusal(text)
    assert load(text, layout="matrix").distances().tolist() == COSTS


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0\t950\t1.200\n950\t0\t2.603\n1.200\t2.603\t0", '"1.200" is read as a decimal'),
        ("from,to,m\na,b,950\na,c,1.200\nb,c,2.603", 'line 3: "1.200" is read as a decimal'),
        ("Forge,,\nMill,5,1\nQuay,2,7\nWeir,9,9", 'line 1: "Forge" is skipped as a title'),
        (FRAME.to_csv(index_label="destination"), "rows are taken as origins"),
    ],
    ids=range(4),
)
@pytest.mark.parametrize("long_text", [0, 2**20])
def test_the_likelier_of_two_meanings_is_not_taken_in_silence(
    load, monkeypatch, long_text, text, words
):
    monkeypatch.setattr(text_format, "_LONG_TEXT", long_text)
    with pytest.warns(UserWarning, match=words):
        load(text)


@pytest.mark.parametrize("header", ["GPSLatitude,GPSLongitude", "lat,lon\n°N,°E"])
def test_degrees_are_known_under_a_prefix_and_above_their_units(load, header):
    assert load(f"{header}\n47,8\n46,7\n45,9").positions.tolist() == [[8, 47], [7, 46], [9, 45]]


def test_a_split_frame_may_hold_coordinates(load):
    text = json.dumps({"columns": ["y", "x"], "data": [[0, 0], [0, 3], [4, 3]]})
    assert load(text).positions.tolist() == [[0, 0], [3, 0], [3, 4]]


def test_an_array_of_text_names_the_cities(load):
    np.savez(file := io.BytesIO(), names=NAMES, minutes=COSTS)
    instance = load(file.getvalue(), "a.npz")
    assert (instance.distances().tolist(), list(instance.names)) == (COSTS, NAMES)


def test_a_typeset_minus_is_a_minus(tmp_path):
    (tmp_path / "stops.csv").write_text("x,y\n−3,0\n0,−4\n0,0\n", "utf-8")
    assert load_instance(tmp_path / "stops.csv").positions.tolist() == [[-3, 0], [0, -4], [0, 0]]
