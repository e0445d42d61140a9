"""Kinds of files that people keep, which load as they are."""

import datetime
import json
import unicodedata

import numpy as np
import pandas as pd
import pytest

from antjam.core.environments import Replay
from tests.core.instances.readers.kinds import (
    COSTS,
    EDGES,
    FRAME,
    GLOBE,
    HOURS,
    NAMES,
    PLACES,
    SYMMETRIC,
    distances,
    lines,
    npy,
    sheet,
)

# No needless warning.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BY_ORIGIN = FRAME.T.to_dict()


@pytest.mark.parametrize(
    ("document", "columns"),
    [
        (BY_ORIGIN, None),
        ({"unit": "km", "distances": BY_ORIGIN}, None),
        ({a: {b: row[b] for b in NAMES[::-1] if b != a} for a, row in BY_ORIGIN.items()}, None),
        (
            {a: {b: {"km": c, "min": 2 * c} for b, c in r.items()} for a, r in BY_ORIGIN.items()},
            {"cost": "km"},
        ),
    ],
    ids=range(4),
)
def test_an_object_of_objects_gives_the_costs_from_its_outer_keys(load, document, columns):
    instance = load(json.dumps(document), columns=columns)
    assert (instance.distances().tolist(), list(instance.names)) == (COSTS, NAMES)


def test_the_reading_of_an_object_of_one_way_costs_says_how_to_turn_them(load):
    reading = load(FRAME.to_json()).reading
    assert "from outer key to inner" in reading
    assert "cities.columns={from: inner, to: outer}" in reading
    turned = load(FRAME.to_json(), columns={"from": "inner", "to": "outer"})
    assert (turned.distances().tolist(), list(turned.names)) == (COSTS, NAMES)
    assert "outer" not in load(pd.DataFrame(SYMMETRIC, NAMES, NAMES).to_json()).reading


def test_json_may_hold_a_table_column_by_column(load, refusal):
    stops = pd.DataFrame(PLACES, NAMES, ["lat", "lon"])
    assert (load(stops.to_json()).digest, list(load(stops.to_json()).names)) == (GLOBE, NAMES)
    assert load(json.dumps(stops.to_dict("list"))).digest == GLOBE
    assert load(EDGES.to_json()).distances().tolist() == COSTS
    assert "holds no table" in refusal(json.dumps({"depot": [47, 8], **stops.to_dict("list")}))


def test_free_flow_costs_among_those_of_the_hours_are_warned_of(tmp_path):
    day = {"free_flow": COSTS, "08:00": HOURS[0], "17:00": HOURS[1]}
    (tmp_path / "day.json").write_text(json.dumps(day))
    (tmp_path / "day").mkdir()
    for name, costs in day.items():
        (tmp_path / "day" / f"{name.removesuffix(':00')}.csv").write_text(lines(costs))
    for source in ("day.json", "day"):
        with pytest.warns(UserWarning, match='"free_flow" names no time'):
            assert len(Replay(files=tmp_path / source).periods) == 3


def test_the_keys_of_an_object_of_matrices_may_be_the_periods(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps({"08:00": HOURS[0], "17:00": HOURS[1]}))
    replay = Replay(files=tmp_path / "day.json")
    assert (replay.periods, replay.costs(1).tolist()) == (("08:00", "17:00"), HOURS[1])


def test_stops_may_be_the_objects_in_an_object_unless_it_holds_more(load, refusal):
    stops = {name: {"lat": a, "lon": b} for name, (a, b) in zip(NAMES, PLACES, strict=True)}
    assert (load(json.dumps(stops)).digest, list(load(json.dumps(stops)).names)) == (GLOBE, NAMES)
    depot, *others = stops.values()
    assert load(json.dumps({"city": "Basel", "stops": [depot, *others]})).digest == GLOBE
    assert "holds no table" in refusal(json.dumps({"depot": depot, "stops": others}))


def test_a_matrix_of_records_may_have_more_than_100_cities(load):
    costs, names = distances(120)[1], [f"s{city}" for city in range(120)]
    text = pd.DataFrame(costs, names, names).reset_index().to_json(orient="records")
    assert np.array_equal(load(text).distances(), costs)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name,lat_lon", '{name},"{lat}, {lon}"'),
        ("LngLat;name", "[{lon},{lat}];{name}"),
        ("no\tname\tposition (lat/long)\tboxes", "7\t{name}\t({lat}, {lon})\t3"),
        ("name,place", "{name},{lon}°E {lat}°N"),
    ],
)
def test_latitude_and_longitude_may_share_a_cell(load, header, row):
    rows = (row.format(name=n, lat=a, lon=b) for n, (a, b) in zip(NAMES, PLACES, strict=True))
    instance = load("\n".join([header, *rows]))
    assert (instance.digest, list(instance.names)) == (GLOBE, NAMES)


@pytest.mark.parametrize("cell", ["{0}, {1}", "POINT ({1} {0})"])
def test_an_order_within_a_cell_that_only_custom_gives_is_warned_of(load, refusal, cell):
    rows = [("name", "where"), *([n, cell.format(*p)] for n, p in zip(NAMES, PLACES, strict=True))]
    with pytest.warns(UserWarning, match="in one cell are taken as"):
        assert load(sheet(rows)).digest == GLOBE
    rows[0], rows[1][1] = ("name", "lat lon"), None
    assert "city 1 lacks a coordinate" in refusal(sheet(rows))


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize(
    "labels",
    [
        {"id": [1, 2, 3, 4], "name": NAMES},
        {"name": NAMES, "no": [1, 2, 3, 4]},
        {"customer": [205, 101, 307, 150], "name": NAMES, "street": list("abcd")},
    ],
    ids=range(3),
)
def test_ids_and_names_may_both_stand_beside_a_matrix(load, labels, header):
    frame = pd.DataFrame(labels).join(FRAME.reset_index(drop=True))
    instance = load(frame.to_csv(index=False, header=header))
    assert (instance.distances().tolist(), list(instance.names)) == (COSTS, NAMES)


def test_ids_and_names_may_both_stand_above_a_matrix_too(load):
    rows = ([city, name, *COSTS[city - 1]] for city, name in enumerate(NAMES, 1))
    instance = load(lines([["", "", 1, 2, 3, 4], ["", "", *NAMES], *rows]))
    assert (instance.distances().tolist(), list(instance.names)) == (COSTS, NAMES)


@pytest.mark.parametrize("header", [False, True])
def test_a_lost_first_row_does_not_make_its_costs_ids(refusal, header):
    assert "line 1" in refusal(FRAME.iloc[1:].to_csv(header=header))


@pytest.mark.parametrize("half", [np.tril, np.triu])
@pytest.mark.parametrize("save", [lines, npy, sheet, lambda c: json.dumps({"m": c.tolist()})])
def test_a_triangle_that_is_padded_with_zeros_is_mirrored(load, half, save):
    instance = load(save(half(SYMMETRIC)))
    assert np.array_equal(instance.distances(), SYMMETRIC)
    assert "mirrored into the zeros" in instance.reading


def test_a_padded_triangle_without_its_diagonal_loses_no_city(refusal):
    assert "the diagonal holds costs" in refusal(lines(np.tril(distances(8)[1])[1:, :-1]))


def test_a_triangle_that_is_padded_with_dashes_keeps_its_first_column(load):
    text = "a;b;c;d\n0;-;-;-\n15;0;-;-\n33;41;0;-\n22;19;58;0"
    assert np.array_equal(load(text).distances(), SYMMETRIC)


SPANS = FRAME.map(lambda cost: datetime.timedelta(minutes=30.5 * cost)).astype(object)
CLOCKS = FRAME.map(lambda cost: f"{cost // 60}:{cost % 60:02}:00")


@pytest.mark.parametrize(
    ("content", "factor"),
    [
        (CLOCKS.to_csv(), 1),
        (CLOCKS.to_csv(sep=" ", header=False, index=False), 1),
        (CLOCKS.stack().to_csv(header=False, sep=";"), 1),
        (json.dumps({"times": CLOCKS.to_numpy().tolist()}), 1),
        (sheet(FRAME.map(lambda cost: datetime.time(0, cost)).to_numpy()), 1),
        (SPANS.to_csv(), 30.5),
        (EDGES.assign(km=pd.to_timedelta(EDGES.km, "s") * 30).to_parquet(), 0.5),
    ],
    ids=range(7),
)
def test_costs_as_h_mm_ss_are_minutes(load, content, factor):
    instance = load(content)
    assert np.array_equal(instance.distances(), factor * FRAME)
    assert "h:mm:ss as minutes" in instance.reading


@pytest.mark.parametrize("cell", ["47", "0:47"])
def test_a_cost_of_unknown_unit_among_times_is_refused(refusal, cell):
    assert f'city 2 to city 3 is "{cell}"' in refusal(CLOCKS.replace("0:47:00", cell).to_csv())


@pytest.mark.parametrize("ids", [range(1, 5), range(100, 140, 10)])
def test_the_ids_of_a_range_index_are_read_from_parquet(load, ids):
    stops = pd.DataFrame(PLACES, pd.RangeIndex.from_range(ids), ["lat", "lon"]).to_parquet()
    frame = pd.DataFrame(COSTS, pd.RangeIndex.from_range(ids), list(map(str, ids)))
    costs = load(frame.iloc[:, ::-1].to_parquet())
    assert load(stops).names == costs.names == tuple(map(str, ids))
    assert costs.distances().tolist() == COSTS
    assert load(stops, columns={"latitude": 1, "longitude": 2}).digest == GLOBE


def test_a_name_in_two_unicode_forms_is_one_city(load, tmp_path):
    apart = {"Mühle": unicodedata.normalize("NFD", "Mühle")}
    listed = EDGES.assign(to=EDGES.to.replace(apart)).to_csv(index=False)
    for text in (listed, FRAME.rename(columns=apart).iloc[:, ::-1].to_csv()):
        assert (load(text).distances().tolist(), list(load(text).names)) == (COSTS, NAMES)
    FRAME.to_csv(tmp_path / "1.csv")
    FRAME.rename(index=apart, columns=apart).iloc[::-1].to_csv(tmp_path / "2.csv")
    assert Replay(files=tmp_path / "?.csv").costs(1).tolist() == COSTS
