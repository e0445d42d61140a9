"""Kinds of files that people keep: none loses a value or changes its meaning in silence."""

import datetime
import io
import json
import unicodedata
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from antjam.core import InputError, Instance, load_instance
from antjam.core.environments import Replay

NAMES = ["Forge", "Mühle", "Quay", "Weir"]
COSTS = [[0, 12, 31, 24], [15, 0, 47, 18], [33, 41, 0, 56], [22, 19, 58, 0]]
FRAME = pd.DataFrame(COSTS, NAMES, NAMES)
SYMMETRIC = np.tril(COSTS) + np.tril(COSTS).T
EDGES = FRAME.rename_axis(index="from", columns="to").stack().rename("km").reset_index()
PLACES = [(47.5596, 7.5886), (46.948, 7.4474), (46.2044, 6.1432), (46.0037, 8.9511)]
GLOBE = Instance.from_coordinates(PLACES, metric="great_circle").digest


@pytest.fixture(autouse=True)
def _no_needless_warning():
    with warnings.catch_warnings(action="error", category=UserWarning):
        yield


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


HOURS = [COSTS, np.transpose(COSTS).tolist()]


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


def distances(size):
    points = np.random.default_rng(size).integers(0, 999, (size, 2))
    return points, np.abs(points[:, None] - points).sum(axis=2)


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
