"""No value is lost, or changes its meaning, in silence."""

import json

import numpy as np
import pandas as pd
import pytest

from antjam.core import Instance, load_instance
from antjam.core.environments import Replay
from tests.core.instances.readers.kinds import (
    COSTS,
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


def with_sums(place, name, corner):
    costs = np.insert(SYMMETRIC, place, SYMMETRIC.sum(axis=0), axis=0)
    costs = np.insert(costs, place, costs.sum(axis=1), axis=1).astype(float)
    costs[place, place] = corner
    names = np.insert(np.array(NAMES, object), place, name)
    return pd.DataFrame(costs, names, names)


@pytest.mark.parametrize("labelled", [False, True])
@pytest.mark.parametrize("place", [0, 4])
def test_a_depot_whose_costs_are_the_sums_of_the_others_stays(load, place, labelled):
    frame = with_sums(place, "Depot", 0)
    assert np.array_equal(load(frame.to_csv(header=labelled, index=labelled)).distances(), frame)


@pytest.mark.parametrize(
    ("text", "cities", "words"),
    [
        (with_sums(4, "Summa", 376).to_csv(), 4, "line 6: .* is left out"),
        (with_sums(0, "Summa", np.nan).to_csv(), 4, "line 2: .* is left out"),
        (with_sums(0, "Depot", 0).replace(0, np.nan).to_csv(), 5, "city 1 .* it is kept"),
        ("name,x,y\na,1,2\nb,3,9\nc,5,1\n,9,12", 3, "line 5: .* is left out"),
    ],
    ids=range(4),
)
def test_a_row_that_only_its_values_mark_as_totals_is_warned_of(load, text, cities, words):
    with pytest.warns(UserWarning, match=words):
        assert load(text).size == cities


def with_means(name):
    frame = FRAME.replace(0, np.nan)
    frame = frame.assign(**{name: frame.mean(axis=1)}).round(2)
    frame.loc[name] = frame.iloc[:, :4].mean().round(2)
    return frame


def test_means_are_left_out_by_their_name_though_the_diagonal_is_empty(load):
    assert load(with_means("Mean").to_csv()).distances().tolist() == COSTS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_means("Snitt").to_csv(), "city 5 seem to sum up"),
        (npy(with_means("Mean")), "city 5 seem to sum up"),
        (json.dumps({"m": with_sums(4, "", 376).to_numpy().tolist()}), "the diagonal holds costs"),
        (npy(FRAME.iloc[:, [1, 0, 2, 3]]), "the diagonal holds costs"),
        ("205,101,307,150\n,1.5,3.3,2.2\n,,4.1,1.9\n,,,5.8", "look like ids"),
        ("1,2,3\n,15,33\n,,41", "look like ids"),
        ("103\n341,215\n363,933,441\n563,722,819,158\n573,92,775,362,207", "look like ids"),
    ],
    ids=range(7),
)
def test_a_row_that_may_be_no_city_is_not_taken_for_one_in_silence(load, content, words):
    with pytest.warns(UserWarning, match=words):
        load(content)


def test_one_empty_cell_on_the_diagonal_makes_no_city_pass_for_totals(load):
    costs = distances(6)[1].astype(float)
    frame = pd.DataFrame(costs, list("abcdef"), list("abcdef")).assign(All=costs.sum(axis=1))
    frame.loc["All"] = frame.sum()
    for city in (0, 5):
        gapped = frame.copy()
        gapped.iloc[city, city] = np.nan
        assert np.array_equal(load(gapped.to_csv()).distances(), costs)


@pytest.mark.parametrize("start", ["```json", "// minutes"])
def test_json_below_a_fence_or_a_comment_is_refused_as_json(refusal, start):
    assert "not valid JSON" in refusal(f"{start}\n{json.dumps(COSTS)}", "costs.json")


def test_a_header_names_the_cities_of_symmetric_costs_whose_diagonal_is_empty(load):
    frame = pd.DataFrame(SYMMETRIC / 10, columns=NAMES).replace(0, np.nan)
    assert list(load(frame.to_csv(index=False)).names) == NAMES


def test_the_last_stops_of_a_table_of_words_are_no_matrix(load):
    rows = ([at, NAMES[at], f"{a} {b}", "checked"] for at, (a, b) in enumerate(PLACES))
    assert load(lines([("no", "shop", "lat lon", "remark"), *rows])).digest == GLOBE


def test_a_title_is_no_row_of_a_triangle_with_ids(load):
    rows = ([city + 1, *SYMMETRIC[city, : city + 1]] for city in range(4))
    assert np.array_equal(load("Minutes\n" + lines(rows)).distances(), SYMMETRIC)


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize("save", [sheet, lines])
def test_a_stop_of_error_cells_is_refused(refusal, save, place, error):
    rows = [[f"stop {at}", *point] for at, point in enumerate(PLACES)]
    rows.insert(place, [error] * 3)
    assert f'city {place + 1} has the coordinate "{error}"' in refusal(
        save([["name", "lat", "lon"], *rows])
    )


def test_a_stop_of_formulas_that_were_never_computed_is_refused(refusal):
    rows = [("x", "y"), (1, 2), ("=A2", "=B2+1"), (3, 9), (4, 4)]
    assert 'row 3: city 2 has the coordinate "#UNSAVED!"' in refusal(sheet(rows))


def test_the_default_column_names_of_pandas_are_no_city(load):
    points = [[5, 7], [1, 9], [3, 3]]
    assert load(pd.DataFrame(points, columns=["0", "1"]).to_parquet()).positions.tolist() == points


def test_a_stop_of_nulls_is_refused(refusal):
    frame = pd.DataFrame([*PLACES[:2], (None, None), *PLACES[2:]], columns=["lat", "lon"])
    assert "row 3: city 3 has the coordinate" in refusal(frame.to_parquet())


@pytest.mark.parametrize(
    ("hourly", "periods"),
    [
        ([{"hour": 8, "matrix": HOURS[0]}, {"hour": 17, "matrix": HOURS[1]}], ("8", "17")),
        ({"08:00": HOURS[0], "17:00": HOURS[1]}, ("08:00", "17:00")),
        ({"8": {"minutes": HOURS[0]}, "17": {"minutes": HOURS[1]}}, ("8", "17")),
        (HOURS, ("0", "1")),
        ([FRAME.T.to_dict(), FRAME.to_dict()], ("0", "1")),
    ],
    ids=range(5),
)
def test_of_hourly_matrices_beside_a_free_flow_one_neither_is_dropped_in_silence(
    tmp_path, hourly, periods
):
    path = tmp_path / "day.json"
    path.write_text(json.dumps({"free": SYMMETRIC.tolist(), "hourly": hourly}))
    with pytest.warns(UserWarning, match='"free" left out'):
        replay = Replay(files=path)
    assert (replay.periods, [replay.costs(p).tolist() for p in (0, 1)]) == (periods, HOURS)
    assert Replay(files=path, columns={"cost": "hourly"}).content() == replay.content()
    with pytest.warns(UserWarning, match='"hourly.*" left out'):
        assert np.array_equal(load_instance(path).distances(), SYMMETRIC)


@pytest.mark.parametrize(
    ("crs", "metric"),
    [
        ({"type": "name", "properties": {"name": "EPSG:3857"}}, "exact"),
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4647"}}, "exact"),
        ({"type": "EPSG", "properties": {"code": 27700}}, "exact"),
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}, "great_circle"),
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4269"}}, "great_circle"),
        (None, "great_circle"),
    ],
    ids=range(6),
)
def test_the_crs_of_geojson_tells_a_plane_from_degrees(load, crs, metric):
    points = np.array([[10, 5], [25, 9], [40, 61]])
    text = json.dumps({"type": "MultiPoint", "crs": crs, "coordinates": points.tolist()})
    expected = points if metric == "exact" else points[:, ::-1]
    assert load(text).digest == Instance.from_coordinates(expected, metric=metric).digest


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (lines(PLACES), {"latitude": 1, "longitude": 2}),
        (lines([("x", "y"), *np.fliplr(PLACES)], "\t"), {"latitude": "y", "longitude": "x"}),
        (npy(PLACES), {"latitude": 1, "longitude": 2}),
    ],
    ids=range(3),
)
def test_degrees_that_are_taken_as_a_plane_are_warned_of_with_both_ways_out(load, content, columns):
    way_out = "{{latitude: {latitude}, longitude: {longitude}}}".format(**columns)
    with pytest.warns(UserWarning, match=f"look like degrees.*{way_out}"):
        load(content)
    assert load(content, columns=columns).digest == GLOBE
    assert (
        "straight" in load(content, columns=dict(zip("xy", columns.values(), strict=True))).reading
    )


@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 10), (-50, 50), (10, 90), (500, 510)])
@pytest.mark.parametrize("size", [8, 100])
def test_ordinary_plane_coordinates_get_no_warning(load, low, high, size):
    points = np.random.default_rng(size).uniform(low, high, (size, 2))
    assert np.array_equal(load(lines([("x", "y"), *points])).positions, points)


@pytest.mark.parametrize("save", [lines, npy, lambda costs: json.dumps({"m": costs.tolist()})])
@pytest.mark.parametrize("share", [0.15, 0.8])
def test_many_zeros_between_different_places_are_warned_of(load, save, share):
    costs = distances(30)[1] * (np.random.default_rng(0).random((30, 30)) > share)
    with pytest.warns(UserWarning, match=f"{(costs == 0).sum() - 30} of 870 costs are 0"):
        load(save(costs))


def test_zeros_between_stops_at_one_place_or_back_to_the_depot_get_no_warning(load):
    costs, stops = distances(4)[1], [0, 1, 1, 1, 2, 2, 3, 3]
    assert load(lines(costs[np.ix_(stops, stops)])).size == 8
    costs[:, 0] = 0
    assert np.array_equal(load(lines(costs)).distances(), costs)
