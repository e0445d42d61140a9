"""`antjam route`, and the grid under the clock."""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from antjam.orchestration.cli import main
from tests.core.problems.test_timed import driven, optimum, some_times

pytestmark = pytest.mark.usefixtures("in_tmp_path")

NAMES = ["Depot", "=1+1", "Müller & Söhne <AG>", "${oc.env:HOME}", "St. Jakob, Halle"]
TIMES, EDGES = some_times(5, 3).round(1), [420, 450, 540, 1860]
CLOCK = ("hours", "depart=07:10", "seconds=0.02")


@pytest.fixture(autouse=True)
def files(in_tmp_path):
    Path("hours").mkdir()
    for label, matrix in zip(("07", "07-30", "09"), TIMES, strict=True):
        pd.DataFrame(matrix, NAMES, NAMES).to_csv(f"hours/{label}.csv")
    stops = {"name": NAMES, "lat": 47.5 + np.arange(5) / 90, "lon": 7.5 + np.arange(5) ** 2 / 90}
    pd.DataFrame(stops | {"unload": [0, 1, 2, 3, 4], "demand": [0, 6, 4, 7, 3]}).to_csv(
        "stops.csv", index=False
    )


@pytest.fixture
def route(capsys):
    def said(*words, status=0):
        assert main(["route", *words]) == status
        return " ".join("".join(capsys.readouterr()).split())

    return said


def rows_of(path):
    rows = list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))
    stops = [NAMES.index(row["city"].removeprefix("'")) for row in rows]
    return (
        rows,
        stops,
        *([float(row[name]) for row in rows] for name in ("cost", "arrive", "leave")),
    )


def test_a_round_by_the_clock_is_optimal_and_its_file_has_each_stop_once(route):
    Path("route.csv").write_text("an earlier one")
    said = route(*CLOCK, "service=5", "output=route.csv")
    rows, stops, costs, arrive, leave = rows_of("route.csv")
    assert list(rows[0]) == ["vehicle", "position", "city", "cost", "arrive", "leave"]
    assert (stops[0], sorted(stops), leave[0]) == (0, [0, 1, 2, 3, 4], 430)
    assert "'=1+1" in [row["city"] for row in rows]
    assert np.add(leave, costs)[:-1] == pytest.approx(arrive[1:])
    total = driven(TIMES, EDGES, [*stops, 0], 430, 5)
    assert sum(costs) + 20 == pytest.approx(total) == optimum(TIMES, EDGES, 430, 5)
    assert "as minutes, as the file names no unit; slots that begin at 07:00, 07:30, 09:00" in said
    assert float(re.search(r"Total: ([\d.]+) minutes, of which 20 are", said)[1]) == round(total, 2)


def test_the_plan_on_the_mean_matrix_is_driven_under_the_clock(route):
    route("hours/09.csv", "output=one.csv")
    np.save("mean.npy", TIMES.mean(axis=0))
    route("mean.npy", "output=mean.csv")
    stops = pd.read_csv("mean.csv").city.tolist()
    takes = float(re.search(r"under the clock, takes ([\d.]+)", route(*CLOCK))[1])
    assert takes == round(driven(TIMES, EDGES, [*stops, 0], 430), 2)


@pytest.mark.parametrize(("end", "last"), [("Müller & Söhne <AG>", 2), ("any", "any")])
def test_an_open_route_ends_at_no_cost(route, end, last):
    route(*CLOCK, "start=${oc.env:HOME}", f"end={end}", "output=route.csv")
    _, stops, costs, *_ = rows_of("route.csv")
    assert (stops[0], len(stops), costs[-1]) == (3, 5, 0)
    assert sum(costs) == pytest.approx(optimum(TIMES, EDGES, 430, 0, 3, last))


@pytest.mark.parametrize("end", ["any", "7"])
def test_a_long_open_route_starts_from_the_symmetric_search(route, end):
    np.save("line.npy", np.c_[np.random.default_rng(0).permutation(200) * 1000.0, np.zeros(200)])
    x = np.load("line.npy")[:, 0]
    route("line.npy", f"end={end}", "seconds=0.1", "output=route.csv")
    rows, low, high = pd.read_csv("route.csv"), min(x[0], x[7]), max(x[0], x[7])
    least = x.max() + min(x[0], x.max() - x[0]) if end == "any" else 2 * x.max() - (high - low)
    assert (rows.city[0], rows.cost.sum()) == (0, least)


def test_a_table_of_stops_lends_places_and_service_times_to_the_matrices(route):
    pd.read_csv("stops.csv").take([0, 4, 2, 1]).to_csv("today.csv", index=False)
    for ending in ("csv", "gpx", "geojson"):
        route(*CLOCK, "stops=today.csv", "service=unload", f"output=route.{ending}")
    _, stops, _, arrive, leave = rows_of("route.csv")
    assert sorted(stops) == [0, 1, 2, 4]
    assert np.subtract(leave, arrive) == pytest.approx(stops)
    points = ElementTree.parse("route.gpx").findall(".//{*}rtept")
    assert [point[0].text for point in points] == [NAMES[stop] for stop in (*stops, 0)]
    assert [float(point.get("lat")) for point in points] == pytest.approx(
        47.5 + np.r_[stops, 0] / 90
    )
    line, *places = json.loads(Path("route.geojson").read_text())["features"]
    assert np.array(line["geometry"]["coordinates"])[:, 0] == pytest.approx(
        7.5 + np.r_[stops, 0] ** 2 / 90
    )
    assert [place["properties"]["city"] for place in places] == [NAMES[stop] for stop in stops]


def test_osrms_times_are_seconds_and_service_is_minutes(route):
    places = [{"location": [7.5 + n / 90, 47.5]} for n in range(5)]
    Path("osrm").mkdir()
    for label, matrix in zip(("7am", "7-30am", "9am"), 60 * TIMES, strict=True):
        answer = {
            "code": "Ok",
            "durations": matrix.tolist(),
            "sources": places,
            "destinations": places,
        }
        Path(f"osrm/{label}.json").write_text(json.dumps(answer))
    said = route("osrm", *CLOCK[1:], "service=5", "output=route.gpx")
    assert "Times are seconds" in said
    assert float(re.search(r"Total: ([\d.]+) seconds", said)[1]) == pytest.approx(
        60 * optimum(TIMES, EDGES, 430, 5), abs=0.01
    )


def test_vehicles_get_their_rows_and_a_speed_gives_times(route):
    said = route("stops.csv", "vehicles.capacity=10", "speed=30", "depart=08:00", "output=a.csv")
    rows, stops, costs, arrive, _ = rows_of("a.csv")
    assert "with 2 vehicles" in said
    firsts = [at for at, row in enumerate(rows) if row["position"] == "0"]
    assert [(rows[at]["vehicle"], stops[at], arrive[at]) for at in firsts] == [
        ("1", 0, 480),
        ("2", 0, 480),
    ]
    assert "Costs are km" in route("stops.csv", "vehicles.capacity=10", "output=a.csv")
    assert sum(costs) == pytest.approx(2 * sum(rows_of("a.csv")[2]))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["hours"], "say when you leave: antjam route hours depart=08:00"),
        (["slots.npy", "depart=7"], "give a slot's minutes, as in slot=60"),
        (
            [*CLOCK, "stops=stops.csv", "vehicles.capacity=10"],
            "does not model vehicles under the clock",
        ),
        ([*CLOCK, "output=a.gpx"], "needs the stops' latitudes and longitudes"),
        ([*CLOCK, "output=a.png"], "needs the stops' coordinates"),
        ([*CLOCK, "output=a.kml"], "its ending says no format"),
        ([*CLOCK, "output=no/a.csv"], "its folder does not exist"),
        ([*CLOCK, "output=hours/07.csv"], "would replace a file which is being read"),
        ([*CLOCK, "start=Depo"], 'give a name such as "Depot"'),
        ([*CLOCK, "depart=7:61"], 'depart is "7:61"'),
        ([*CLOCK, "service=-1"], "service is -1"),
        ([*CLOCK, "service=unload"], "name that table with stops="),
        ([*CLOCK, "stops=stops.csv", "service=load"], "neither minutes nor one of its columns"),
        ([*CLOCK, "algorithm=micao"], 'did you mean "miaco"'),
        ([*CLOCK, "seeds=3"], 'unknown key "seeds"'),
        (["stops.csv", "service=5"], "add a speed"),
        (["none.csv"], "no such file"),
    ],
)
def test_bad_input_gets_one_message(route, words, said):
    np.save("slots.npy", TIMES)
    assert said in route(*words, status=2)


@pytest.mark.slow
def test_a_picture_is_drawn_and_nothing_heavy_is_loaded(route):
    route("stops.csv", "output=route.png")
    assert Path("route.png").read_bytes().startswith(b"\x89PNG")
    total = route("stops.csv", "output=route.svg").split("Total: ")[1].split()[0]
    assert f"total {total} km" in Path("route.svg").read_text()
    command = [
        sys.executable,
        "-PX",
        "importtime",
        "-m",
        "antjam.orchestration",
        "route",
        "stops.csv",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert not re.search(r"\| +(ray|pandas|matplotlib)$|Compiling", done.stderr, re.MULTILINE)


@pytest.mark.slow
def test_a_grid_of_departures_is_reported_packed_and_verified():
    words = ["environments=departures", "params.departures={files: hours, service: 5, every: 30}"]
    words += ["algorithms=[miaco,memetic]", "f=20", "periods=3", "seeds=3", "executor=inline"]
    assert main([*words, "statistics.measure=relative_error", "output=out"]) == 0
    best = [optimum(TIMES, EDGES, depart, 5) for depart in (420, 450, 480)]
    assert pd.read_csv("out/optima.csv").best_known.tolist() == pytest.approx(best)
    tours = pd.read_csv("out/tours.csv").query("algorithm == 'memetic'")
    assert (tours.groupby("state").cost.sum() + 20).tolist() == pytest.approx(best)
    assert f"<dt>07:30</dt><dd><div>{best[1]:.1f} by" in Path("out/report.html").read_text("utf-8")
    assert main(["pack", "out", "a.zip"]) == 0
    assert main(["verify", "a.zip", "executor=inline"]) == 0


def test_a_depot_may_have_the_name_0(route):
    Path("ids.csv").write_text("id,x,y,demand\n7,0,0,0\n0,3,4,0\n2,6,0,5\n3,9,9,5\n")
    said = route("ids.csv", "vehicles.capacity=10", "vehicles.depot=0", "seconds=0.02")
    assert 'depot "0"' in said


def test_straight_lines_between_degrees_are_no_kilometres(route):
    head = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n"
    Path("geo.tsp").write_text(head + "1 10 20\n2 13 20\n3 10 24\nEOF\n")
    assert route("geo.tsp").endswith(" km")
    assert not route("geo.tsp", "cities.metric=exact").endswith(" km")
    assert "latitudes" in route("geo.tsp", "cities.metric=exact", "output=r.gpx", status=2)


def test_coordinates_in_km_give_a_total_in_km(capsys):
    Path("km.csv").write_text("x (km),y (km)\n0,0\n3,0\n3,4\n")
    assert main(["route", "km.csv", "seconds=0.01"]) == 0
    assert "Total: 12 km" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("column", "each"),
    [("stay (hours)", 0.25), ("stay_seconds", 900), ("Stay (h)", 0.25), ("service_h", 0.25)],
)
def test_a_column_of_service_times_is_read_in_its_own_unit(column, each, capsys):
    Path("own.csv").write_text(f"x,y,{column}\n0,0,0\n3,0,{each}\n3,4,{each}\n")
    assert main(["route", "own.csv", f"service={column}", "seconds=0.01"]) == 0
    assert "Total: 42 minutes, of which 30 are service" in capsys.readouterr().out


def test_a_column_of_service_times_is_not_dropped_in_silence(route):
    Path("own.csv").write_text("x,y,load,Service time\n0,0,0,0\n3,0,1,5\n3,4,1,5\n")
    assert "add 'service=Service time'" in route("own.csv", "seconds=0.01")
    assert "not used" not in route("own.csv", "seconds=0.01", "service=Service time")


@pytest.mark.parametrize(
    ("column", "is_warned_of"),
    [("Time at stop", True), ("Minutes there", True), ("Duration", True), ("Stop no", False)],
)
def test_service_times_are_noticed_under_everyday_names(route, column, is_warned_of):
    Path("own.csv").write_text(f"x,y,{column}\n0,0,0\n3,0,5\n3,4,7\n")
    assert ("is not used" in route("own.csv", "seconds=0.01")) == is_warned_of


def test_one_route_goes_to_several_files(route):
    route("stops.csv", "output=a.csv", "output=a.gpx")
    assert Path("a.csv").read_text("utf-8").startswith("vehicle,")
    assert "<rtept" in Path("a.gpx").read_text("utf-8")


def test_time_windows_are_not_dropped_in_silence(capsys):
    Path("own.csv").write_text("name,x,y,due_time\na,0,0,9\nb,3,0,9\nc,3,4,9\n")
    assert main(["route", "own.csv", "seconds=0.01"]) == 0
    assert '"due_time" speaks of time windows' in capsys.readouterr().err
