import csv
import gzip
import io
import math
import warnings

import numpy as np
import pytest

POINTS = [[1200.5, -3.25], [15.75, 2040], [-7.5, 88]]
NAMES = ["Café", "Smith, J", 'the "Mill"', "a;b", "two\nlines", "North gate", "x"]


def exported(points, random):
    """Save points as some spreadsheet might."""
    separator, decimal = random.choice([",.", ";,", ";.", "\t.", "\t,", "|.", ",,"])
    rows = [[f"{value:.2f}".replace(".", decimal) for value in point] for point in points]
    header = [["x", "y"], ["X (m)", "Y (m)"], ["pos_x", "pos_y"]][random.integers(3)]
    if random.random() < 0.5:
        header, rows = ["name", *header], [[random.choice(NAMES), *row] for row in rows]
    if random.random() < 0.5:
        header, rows = ["id", *header], [[city + 1, *row] for city, row in enumerate(rows)]
    if random.random() < 0.7:
        order = random.permutation(len(header))
        rows = [[row[column] for column in order] for row in [header, *rows]]
        rows = [["Stops of 2024"], []] * random.integers(2) + rows
    rows.insert(random.integers(len(rows)), [""] * len(header))
    text = io.StringIO(newline="")
    ending = random.choice(["\n", "\r\n"])
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    encoding = random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    data = text.getvalue().encode(encoding)
    return gzip.compress(data) if random.random() < 0.2 else data


def test_any_export_gives_the_points_that_were_saved(load):
    random = np.random.default_rng(3)
    for _ in range(200):
        points = random.integers(-(10**6), 10**6, (random.integers(3, 12), 2)) / 100
        data = exported(points, random)
        assert np.array_equal(load(data).positions, points), data


@pytest.mark.parametrize(
    "text",
    [
        'x,y\n"1,200.5",-3.25\n15.75,"2,040"\n-7.5,88',
        "sep=;\rX;Y\r1.200,5;−3,25\r15,75;2 040\r-7,5;88",
        "# x y\n1.2005e3 -3.25\n15.75\t2040\n  -7.5   88",
        "3\n1 1200.5 -3.25\n2 15.75 2040\n3 -7.5 88",
        ",0,1\n0,1200.5,-3.25\n1,15.75,2040\n2,-7.5,88",
        '"x" "y"\n"1" 1200.5 -3.25\n"2" 15.75 2040\n"3" -7.5 88',
        "| x | y |\n|---|--:|\n| 1200.5 | -3.25 |\n| 15.75 | 2040 |\n| -7.5 | 88 |",
        "n,x,y\n,km,km\na,1200.5,-3.25\nb,15.75,2040\nc,-7.5,88\nTotal,1208.75,2124.75",
        "demand,y,x\n9,-3.25,１２００．５\n4,2040,15.75\n7,88,-7.5",
    ],
)
def test_a_table_is_read_as_its_clean_form(load, text):
    assert load(text).positions.tolist() == POINTS


def test_plain_coordinates_are_not_rounded(load):
    assert load("0,0\n0.1,0\n0,0.1").tour_length([0, 1, 2]) == pytest.approx(0.2 + 0.02**0.5)


def test_a_square_table_with_axes_is_not_a_matrix(load):
    assert load("x,y,z\n0,2,3\n2,0,4\n7,8,0").distances()[0, 1] == 3


@pytest.mark.parametrize("header", ["Longitude,Latitude", "lng,lat", "stop_lon,stop_lat"])
def test_latitude_and_longitude_give_great_circles(load, header):
    octant = load(f"{header}\n0,0\n90,0\n120,90")
    assert octant.tour_length([0, 1, 2]) == pytest.approx(3 * math.pi / 2 * 6371.0088)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1,2\n3,\n5,1\n6,6", "line 3: city 2 lacks a coordinate"),
        ("n/a,2\n3,4\n5,1\n7,7", 'line 1: city 1 has the coordinate "n/a"'),
        ("x,y\n1,5,2,5\n3,5,4,5\n9,5,1,5", "line 2: 4 cells where 2 are expected"),
        ('x,y\n"1,200",2\n3,4\n5,1', 'line 2: "1,200" may mean 1200 or 1.200'),
        ("x;y\n1,5;2\n3.5;4\n5;1", 'line 3: city 2 has the coordinate "3.5"'),
        ("lat,lon\n1,2\n120,4\n5,1", 'line 3: city 2 has the latitude "120"'),
        ("x,y,lat,lon\n1,2,3,4\n5,6,7,8\n9,1,2,3", "both x and y and latitude and longitude"),
        ("a,b\n47.5,8.5\n46.5,7.5\n45.5,9", "may be degrees or plain coordinates"),
        ("7,1,2\n3,4,5\n9,6,1\n2,2,2", "cannot tell which cells"),
        ("1\t10.5\t\n2\t3.5\t\n3\t44\t\n", "the first column counts up like ids"),
        (
            "1,2,5\n2,3,6\n3,1,7",
            "a list of edges, or ids with x and y; say which with cities.layout",
        ),
        ("id,minutes,km\n1,5,9\n2,7,3\n3,1,1", '"minutes" and "km", which are no coordinates'),
        ("n,Breite,Länge\na,20,30\nb,25,80\nc,40,35", "may be degrees or plain coordinates"),
        ("x,y\n8.5°,47.5°\n7.5°,46°\n9°,45°", "may be degrees or plain coordinates"),
        ("a,47.5°,8.5°\nb,46°,7.5°\nc,45°,9°", "{latitude: 2, longitude: 3}"),
        ("lat,lon\n1 N,2.5 O\n2 N,3.5 O\n3 N,5.5 O", '"2.5 O" may mean east or west'),
        ("lat,lon\n1.5 E,2.5 N\n2.5 E,3.5 N\n3.5 E,5.5 N", 'city 1 has the coordinate "1.5 E"'),
        ("lat,lon\n1°70'N,2°E\n2°N,3°E\n3°N,5°E", "city 1 has the coordinate"),
        ("a b c x y d\n1 2 3 4\n2 5 6 7\n3 1 1 1", "the header has 6 words for 4 columns"),
        ("4\n0 2\n4 0\n7 8", "the lone number 4"),
        ('n,x,y\n"a,1,2\nb,3,4\nc",5,1\nd,2,2\ne,9,9', "line 2: a quote opens here"),
        ("n,x,y\na,1,2\nb,3,4\nc,5,1\nMean,3,2.3", 'line 5: the row "Mean" may be a summary'),
        ("n,x,y\na,1,2\nb,3,4\n#3,5,1\nd,6,6", 'line 4: "#3" may start a comment'),
    ],
)
def test_a_doubtful_table_is_refused_at_its_line(refusal, text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n33.5 S,70.25 W\n10.75N,20.5E\n0.5s,100e",
        "lon;lat\nW 70°15';S 33°30'\nE 20°30';N 10°45'\nE 100°;S 0°30'",
        "latitude,longitude\n33 30 0 S,70 15 0 W\n10:45:00,20:30:00\n-0°30′0″,100°0′0″",
        "lat,ns,lon,ew\n33.5,S,70.25,W\n10.75,N,20.5,E\n0.5,S,100,E",
        "70.25°W,33.5°S\n20.5°E,10.75°N\n100°E,0.5°S",
        "a,-70.25°,-33.5°\nb,20.5°,10.75°\nc,100°,-0.5°",
        "Ort;Breite;Länge\na;33,5 S;70,25 W\nb;10,75 N;20,5 O\nc;0,5 S;100 O",
        "nom,latitude,longitude\na,33.5 S,70.25 O\nb,10.75 N,20.5 E\nc,0.5 S,100 E",
        "Szerokość;Długość\n-33,5;-70,25\n10,75;20,5\n-0,5;100",
    ],
)
def test_degrees_are_read_in_any_notation(load, text):
    instance = load(text)
    assert instance.positions.tolist() == [[-70.25, -33.5], [20.5, 10.75], [100, -0.5]]
    assert "great circle" in instance.reading


def test_two_columns_of_unknown_names_load_with_a_warning_until_they_are_confirmed(load):
    text = "Rechtswert,Hochwert\n100,200\n300,200\n300,500"
    with pytest.warns(UserWarning, match='"Rechtswert" and "Hochwert" are taken as x and y'):
        guessed = load(text)
    with warnings.catch_warnings(action="error"):
        assert load(text, columns={"x": "rechtswert", "y": 2}).digest == guessed.digest


def test_the_reading_names_the_columns_and_counts_the_skipped_rows(load):
    instance = load("Depots\n\nOrt;Breite;Länge\na;47,5;8,5\n# later\nb;46;7\nKöln–Süd;45;9")
    assert instance.names == ("a", "b", "Köln–Süd")
    assert instance.reading == (
        'stops.csv: 3 cities; latitude "Breite", longitude "Länge"; great circle, km; '
        "2 rows skipped"
    )
