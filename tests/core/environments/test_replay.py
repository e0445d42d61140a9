import gzip
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError, load_instance, solve
from antjam.core.algorithms import MIACO
from antjam.core.environments import Replay

EXAMPLE = Path(__file__).parents[3] / "examples" / "travel_times"
STACK = np.random.default_rng(0).integers(1, 99, (3, 6, 6)) * (1 - np.eye(6))


@pytest.fixture
def hours(tmp_path):
    folder = tmp_path / "hours [a]"
    folder.mkdir()
    for hour, matrix in zip((2, 9, 10), STACK, strict=True):
        np.savetxt(folder / f"hour{hour}.csv", matrix, delimiter=",")
    return folder


def ring(replay, periods=3):
    return np.array([replay.costs(period) for period in range(periods)])


def test_a_folder_is_replayed_in_natural_order_without_its_notes(hours):
    for name in ("README.txt", "._hour2.csv", "~$hour2.csv", "map.png"):
        (hours / name).write_text("not a matrix")
    with pytest.warns(UserWarning, match="no period is taken from map.png$"):
        replay = Replay(files=hours)
    assert "3 periods: hour2, hour9, hour10; ._hour2.csv, README.txt, map.png" in replay.reading
    assert np.array_equal(ring(replay, 5), STACK[[0, 1, 2, 0, 1]])
    assert (replay.instance.label, replay.label) == ("hours [a]", "replay(files=hours [a])")


def test_a_list_keeps_its_order_and_a_pattern_selects(hours, monkeypatch):
    monkeypatch.chdir(hours)
    assert np.array_equal(ring(Replay(files=["hour10.csv", "hour2.csv"])), STACK[[2, 0, 2]])
    assert np.array_equal(ring(Replay(files="hour?.csv")), STACK[[0, 1, 0]])


def test_the_key_follows_the_content_and_not_the_files(hours, tmp_path):
    np.save(tmp_path / "same.npy", (STACK + np.eye(6)).astype(np.int16))
    np.save(tmp_path / "other.npy", STACK[[0, 2, 1]])
    folder, same, other = (Replay(files=tmp_path / n) for n in (hours, "same.npy", "other.npy"))
    assert (folder.content(), folder.changed()) == (same.content(), same.changed())
    assert folder.content() != other.content()


def test_cities_are_matched_by_name_from_file_to_file(tmp_path):
    (tmp_path / "1.csv").write_text(",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0")
    (tmp_path / "2.csv").write_text(",c,a,b\nc,0,5,6\na,2,0,1\nb,4,3,0")
    assert ring(Replay(files=tmp_path), 2).tolist() == [[[0, 1, 2], [3, 0, 4], [5, 6, 0]]] * 2


def test_one_directed_period_makes_the_whole_ring_directed(tmp_path):
    np.save(tmp_path / "a.npy", [STACK[0] + STACK[0].T, STACK[1]])
    assert not Replay(files=tmp_path).landscape(0).symmetric


def test_it_travels_with_its_data_and_runs_on_it(hours):
    sent = pickle.dumps(Replay(files=hours))
    shutil.rmtree(hours)
    run = solve(pickle.loads(sent), MIACO(), f=5, iterations=15)
    assert run.trace[-1] == STACK[2][run.best_tour, np.roll(run.best_tour, -1)].sum()


def test_a_named_instance_lends_only_its_label_and_map():
    named = Replay(load_instance(EXAMPLE / "stops.csv"), files=EXAMPLE / "hours")
    assert named.instance.label == "stops"
    assert np.array_equal(ring(named), ring(Replay(files=EXAMPLE / "hours")))


def test_an_instance_of_another_size_is_refused(hours):
    with pytest.raises(InputError, match="have 6 cities, but the instance eil76 has 76"):
        Replay(load_instance("eil76"), files=hours)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1,2\n1,0,2\n1,2,0", "2.csv has 3 cities, but .*1.csv has 4"),
        ("0,1,2\n5,0,2", "2.csv, line 1: 2 rows of 3 cells"),
        ("0,1,2\n1,0,-2\n1,2,0", "2.csv, line 2, column 3: .* is negative"),
        ("0,1,2\n1,0,2\n1,,0", "2.csv, line 3, column 2: .* is missing"),
        ("a,b,c,e\n0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0", '2.csv .* their cities, such as "d"'),
        ("1,0,5,6\n2,7,0,8\n3,9,4,0\n4,2,3,5", "2.csv, line 1: 4 rows of 4 cells"),
        ("0,0,0,0\n" * 4, "2.csv: every cost is 0"),
    ],
)
def test_a_bad_matrix_is_refused_by_file_and_place(tmp_path, text, words):
    (tmp_path / "1.csv").write_text("a,b,c,d\n0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0")
    (tmp_path / "2.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        Replay(files=tmp_path)


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (STACK.T, "with the periods first"),
        (np.where(np.arange(108).reshape(3, 6, 6) == 73, np.nan, STACK), r"\[2, 0, 1\]"),
    ],
)
def test_a_bad_stack_is_refused(tmp_path, array, words):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match=words):
        Replay(files=tmp_path / "a.npy")


def test_missing_files_are_asked_for(tmp_path):
    with pytest.raises(InputError, match=r"params\.replay\.files="):
        Replay()
    with pytest.raises(InputError, match="holds no"):
        Replay(files=tmp_path)
    with pytest.raises(InputError, match="no such file"):
        Replay(files=tmp_path / "*.csv")


@pytest.mark.parametrize(
    "names",
    [
        "t_12am t_6am t_11.30am t_noon t_12.30pm t_1pm",
        "07 0730 08 0815",
        "7 7.25 7.5 10",
        "7h 7h30 8h 10h",
        "v1.2 v1.9 v1.10",
        "7-9am 9-11am 11-1pm 4-6pm",
        "7-00am 7-05am 7-30am 1-00pm",
        "mon_08 mon_17 tue_08 fri_08",
        "Monday Wednesday Friday",
        "morning noon evening night",
        "30.04.2024 01.05.2024 02.01.2025",
        "04-30-2024 05-01-2024 01-02-2025",
        "fri_2024-05-03 mon_2024-05-06 tue_2024-05-07",
    ],
)
def test_names_that_are_times_of_day_sort_as_times(tmp_path, names):
    for name in names.split():
        np.savetxt(tmp_path / f"{name}.csv", STACK[0], delimiter=",")
    assert Replay(files=tmp_path).periods == tuple(names.split())


def test_a_period_in_a_format_that_cannot_be_read_is_refused(hours):
    (hours / "hour11.xls").write_bytes(b"\xd0\xcf\x11\xe0")
    with pytest.raises(InputError, match=r"hour11\.xls is an Excel workbook"):
        Replay(files=hours)


def test_sources_and_cities_beside_the_periods_are_named_and_left(hours):
    pd.DataFrame(STACK[0]).to_excel(hours / "hour2.xlsx")
    pd.DataFrame({"x": [1, 2, 3], "y": [4, 9, 1]}).to_parquet(hours / "stops.parquet")
    (hours / "about.json").write_text('{"made": "May"}')
    with pytest.warns(UserWarning, match="about.json, hour2.xlsx, stops.parquet"):
        assert np.array_equal(ring(Replay(files=hours)), STACK)


def test_the_sheets_of_a_workbook_are_periods(tmp_path):
    with pd.ExcelWriter(tmp_path / "day.xlsx") as book:
        pd.DataFrame({"note": ["made in May"]}).to_excel(book, sheet_name="About", index=False)
        for name, matrix in zip(("night", "rush", "day"), STACK, strict=True):
            pd.DataFrame(matrix).to_excel(book, sheet_name=name)
        pd.DataFrame().to_excel(book, sheet_name="late")
    with pytest.warns(UserWarning, match='no period is taken from .*"About", "late"'):
        replay = Replay(files=tmp_path / "day.xlsx")
    assert replay.reading.endswith('"About", "late" skipped')
    assert (replay.periods, ring(replay).tolist()) == (("night", "rush", "day"), STACK.tolist())
    with pytest.raises(InputError, match="sheets"):
        load_instance(tmp_path / "day.xlsx")
    chosen = load_instance(tmp_path / "day.xlsx", columns={"sheet": "rush"})
    assert np.array_equal(chosen.distances(), STACK[1])


def test_the_map_of_an_instance_follows_the_matrices_names(tmp_path):
    (tmp_path / "stops.csv").write_text("name,x,y\na,0,0\nb,1,0\nc,5,5")
    (tmp_path / "1.csv").write_text(",c,a,b\nc,0,5,6\na,2,0,1\nb,4,3,0")
    instance = Replay(load_instance(tmp_path / "stops.csv"), files=tmp_path / "1.csv").instance
    assert (instance.names, instance.positions[0].tolist()) == (("c", "a", "b"), [5, 5])


def edges(costs, name="minutes"):
    return pd.DataFrame(costs).rename_axis(index="from", columns="to").stack().rename(name)


@pytest.mark.parametrize(
    ("written", "order"),
    [
        ("7-9am 11-1pm 4-6pm", [0, 1, 2]),
        ("sun_08 mon_08 fri_08", [0, 1, 2]),
        ("30.04. 01.05. 02.05.", [0, 1, 2]),
        ("30.04.2024 01.05.2024 02.05.2024", [0, 1, 2]),
        ("h9 h7 h10", [1, 0, 2]),
        ("fri_08 mon_08 tue_08", [1, 2, 0]),
    ],
)
def test_a_list_keeps_its_order_of_periods_unless_they_are_plain_or_alphabetical(
    tmp_path, written, order
):
    rows = pd.concat(map(edges, STACK), keys=written.split(), names=["period"])
    rows.to_csv(tmp_path / "day.csv")
    assert np.array_equal(ring(Replay(files=tmp_path / "day.csv")), STACK[order])


@pytest.mark.parametrize("names", ["calm rush weekend", "01-02-2024 02-01-2024 03-01-2024"])
def test_an_order_that_is_no_order_of_time_is_warned_of(tmp_path, names):
    for name in names.split():
        np.savetxt(tmp_path / f"{name}.csv", STACK[0], delimiter=",")
    with pytest.warns(UserWarning, match="is a guess; list the files"):
        Replay(files=tmp_path)


def test_a_period_that_is_there_twice_is_refused(hours):
    (hours / "hour2.csv.gz").write_bytes(gzip.compress((hours / "hour2.csv").read_bytes()))
    with pytest.raises(InputError, match=r"hour2\.csv\.gz are one period twice"):
        Replay(files=hours)


def test_files_of_different_measures_are_refused(tmp_path):
    edges(STACK[0], "minutes_7").to_csv(tmp_path / "1.csv")
    edges(STACK[1], "Minutes_8").to_csv(tmp_path / "2.csv")
    assert np.array_equal(ring(Replay(files=tmp_path), 2), STACK[:2])
    edges(STACK[2], "km").to_csv(tmp_path / "3.csv")
    with pytest.raises(InputError, match=r'"minutes_7", but .*3\.csv has the costs "km"'):
        Replay(files=tmp_path)


def test_a_services_answers_are_matched_by_their_places(tmp_path):
    def answer(name, order, shift):
        places = [{"lat": 47 + city / 10 + shift, "lon": 8} for city in order]
        costs = {"durations": STACK[0][np.ix_(order, order)].tolist()}
        document = {"sources_to_targets": costs, "sources": places, "targets": places}
        (tmp_path / name).write_text(json.dumps(document))

    answer("1.json", range(6), 0)
    answer("2.json", [2, 0, 1, 5, 3, 4], 0.0001)
    assert np.array_equal(ring(Replay(files=tmp_path), 2), STACK[[0, 0]])
    answer("3.json", range(6), 0.04)
    with pytest.raises(InputError, match=r"3\.json has other places"):
        Replay(files=tmp_path)
