"""Random costs, written in every layout and format, come back as they were."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from antjam.core import InputError, load_instance
from antjam.core.environments import Replay
from antjam.core.instances.readers.formats import text as text_format

HEADERS = [("from", "to", "cost"), ("OriginID", "DestinationID", "Total_Time"), ("a", "b", "c")]


def edges(costs, random, half=False):
    ends = np.triu_indices(len(costs), 1) if half else np.nonzero(np.ones(costs.shape))
    names = costs.index.to_numpy()
    rows = pd.DataFrame({0: names[ends[0]], 1: names[ends[1]], 2: costs.to_numpy()[ends]})
    rows = rows[(rows[0] != rows[1]) | (random.random() < 0.5)]
    return rows.set_axis(HEADERS[random.integers(3)], axis=1), random.random() < 0.7, False


def triangle(costs, random):
    kept = np.tri(len(costs), k=-random.integers(2), dtype=bool)
    labelled = random.random() < 0.5
    return costs.where(kept if random.random() < 0.5 else kept.T), labelled, labelled


def pivot(costs, random):
    name, how = (
        ["All", "Gesamtergebnis", "Alles"][random.integers(3)],
        ["sum", "mean"][random.integers(2)],
    )
    costs = costs.rename(index=str, columns=str)
    costs[name] = costs.agg(how, axis=1)
    costs.loc[name] = costs.agg(how)
    return costs.round(4), True, True


def blank_diagonal(costs, random):
    return costs.mask(np.eye(len(costs), dtype=bool)), True, True


# Each gives a frame, and whether to write its header and its index.
LAYOUTS = {
    "matrix": (False, lambda costs, random: (costs, *(random.random(2) < 0.5))),
    "blank diagonal": (False, blank_diagonal),
    "pivot": (False, pivot),
    "triangle": (True, triangle),
    "edges": (False, edges),
    "half the edges": (True, lambda costs, random: edges(costs, random, half=True)),
}


def as_text(frame, header, index, random):
    separator, decimal = random.choice([",.", ";,", "\t.", "|."])
    text = frame.to_csv(sep=separator, decimal=decimal, header=bool(header), index=bool(index))
    return text.encode(random.choice(["utf-8", "utf-16", "cp1252"]))


def as_workbook(frame, header, index, random):
    corner = {"startrow": int(random.integers(3)), "startcol": int(random.integers(3))}
    frame.to_excel(file := io.BytesIO(), header=bool(header), index=bool(index), **corner)
    return file.getvalue()


def as_parquet(frame, header, index, random):
    return frame.rename(columns=str).to_parquet(index=bool(index))


def random_costs(random, symmetric):
    size = random.integers(5, 10)
    costs = random.integers(100, 10**5, (size, size)) / random.choice([1, 100])
    costs = np.maximum(costs, costs.T) if symmetric or random.random() < 0.3 else costs
    np.fill_diagonal(costs, 0)
    names = [f"Tor {city} Süd" for city in random.permutation(size)]
    names = names if random.random() < 0.6 else list(range(1, size + 1))
    return pd.DataFrame(costs, names, names)


@pytest.mark.filterwarnings("ignore:.*seems to sum up the others")
@pytest.mark.parametrize(("save", "times"), [(as_text, 100), (as_workbook, 15), (as_parquet, 20)])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_costs_come_back_from_every_layout(load, layout, save, times):
    random, (symmetric, lay_out) = np.random.default_rng(12), LAYOUTS[layout]
    for _ in range(times):
        costs = random_costs(random, symmetric)
        frame, header, index = lay_out(costs.copy(), random)
        instance = load(save(frame, header, index, random))
        assert np.array_equal(instance.distances(), costs), (frame, header, index)
        if "edges" in layout or (header and index):
            assert instance.names == tuple(map(str, costs.index))


@pytest.mark.parametrize("layout", ["edges", "half the edges"])
def test_pyarrow_reads_a_list_as_the_slow_way_does(load, monkeypatch, layout):
    random, (symmetric, lay_out) = np.random.default_rng(5), LAYOUTS[layout]
    for _ in range(60):
        frame, header, index = lay_out(random_costs(random, symmetric), random)
        data = as_text(frame.sample(frac=1, random_state=0), header, index, random)
        slow = load(data)
        with monkeypatch.context() as patch:
            patch.setattr(text_format, "_LONG_TEXT", 0)
            patch.setattr("antjam.core.instances.readers.table.Table.body", None)
            assert (load(data).digest, load(data).names) == (slow.digest, slow.names)


@pytest.mark.parametrize("save", [as_text, as_workbook, as_parquet])
@pytest.mark.parametrize(
    ("column", "periods"),
    [("hour", [7, 9, 12]), ("time", ["07:00", "07:30", "12:00"]), ("slot", ["9am", "1pm", "5pm"])],
)
def test_a_column_of_periods_makes_a_replay(tmp_path, save, column, periods):
    random = np.random.default_rng(1)
    stack = random.integers(1, 99, (3, 5, 5)) * (1 - np.eye(5))
    index = pd.MultiIndex.from_product([periods, range(5), range(5)], names=[column, "from", "to"])
    rows = pd.DataFrame({"minutes": stack.ravel()}, index).reset_index()
    (path := tmp_path / "day").write_bytes(save(rows.sample(frac=1, random_state=0), 1, 0, random))
    replay = Replay(files=path)
    assert np.array_equal([replay.costs(period) for period in range(3)], stack)
    with pytest.raises(InputError, match=r"3 periods.*environments=replay"):
        load_instance(path)


LIST = "from,to,km\na,b,1\nb,a,2\na,c,3\nc,a,4\nb,c,5\n"


@pytest.mark.parametrize("long_text", [0, 2**20])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LIST, 'no edge from "c" to "b"'),
        (LIST + "c,b,", 'line 7: the cost from "c" to "b" is'),
        (LIST + "c,b,-1", 'the cost from "c" to "b" is negative'),
        (LIST + "c,b,6\nc,b,7", 'the edge from "c" to "b" comes again'),
        (LIST + "c,b,6,5", "line 7: more cells than in the rows above"),
        (LIST + "c,b,6\nd,,21", "line 8: an edge lacks one of its two cities"),
        ("from,to,km\na,x,1\na,y,2\nb,x,3\nb,y,4", "no edge from"),
        (
            "1,1,5\n1,2,6\n1,3,2\n2,1,3\n2,2,9\n2,3,1\n3,1,4\n3,2,4\n3,3,8",
            "or coordinates on a grid",
        ),
    ],
)
def test_a_doubtful_list_is_refused_by_name(refusal, monkeypatch, long_text, text, words):
    monkeypatch.setattr(text_format, "_LONG_TEXT", long_text)
    assert words in refusal(text)


def test_the_user_settles_layout_and_columns(load):
    text = "1,2,5\n2,3,6\n3,1,7"
    assert load(text, layout="edges").tour_length([0, 1, 2]) == 18
    assert load(text, layout="coordinates").positions.tolist() == [[2, 5], [3, 6], [1, 7]]
    text = "p,q,km,min\na,b,1,10\nb,a,2,20\na,c,3,30\nc,a,4,40\nb,c,5,50\nc,b,6,60"
    turned = load(text, columns={"from": "q", "to": "p", "cost": "min"})
    assert turned.distances()[turned.names.index("b"), turned.names.index("a")] == 10


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"layout": "list"}, 'cities.layout is "list"'),
        ({"columns": {"x": "a"}}, "it needs x and y"),
        ({"columns": {"east": "a"}}, "cities.columns has east: a"),
        (
            {"columns": {"x": "a", "y": "c"}},
            'has y: c, which is not one column of its own among "a"',
        ),
        ({"layout": "matrix", "columns": {"x": 1, "y": 2}}, "which no such table has"),
    ],
)
def test_a_wrong_hint_is_named(load, options, words):
    with pytest.raises(InputError, match=words):
        load("a,b\n1,2\n3,4\n5,9", **options)


TIMES, LENGTHS = [[0, 2, 3], [4, 0, 6], [7, 8, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
PLACES = [{"location": [8, 47 + city], "name": ""} for city in range(3)]


@pytest.mark.parametrize(
    "answer",
    [
        {"code": "Ok", "durations": TIMES, "distances": LENGTHS},
        {"sources_to_targets": {"distances": LENGTHS, "durations": TIMES}},
    ],
)
def test_of_a_services_two_matrices_the_user_chooses(load, refusal, answer):
    assert "cities.columns={cost: d" in refusal(json.dumps(answer), "a.json")
    chosen = load(json.dumps(answer), "a.json", columns={"cost": "durations"})
    assert chosen.distances().tolist() == TIMES


def test_a_services_places_give_the_map_and_must_be_the_same_at_both_ends(load, refusal):
    answer = {"code": "Ok", "durations": TIMES, "sources": PLACES, "destinations": PLACES}
    assert load(json.dumps(answer)).positions.tolist() == [[8, 47], [8, 48], [8, 49]]
    assert "sources are not its" in refusal(json.dumps(answer | {"destinations": PLACES[::-1]}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
def test_a_long_list_is_read_by_pyarrow_whatever_its_last_lines_hold(load, monkeypatch, encoding):
    names = [f"A stop with quite a long name, number {city}" for city in range(199)] + ["Köln"]
    costs = np.random.default_rng(0).integers(1, 999, (200, 200)) * (1 - np.eye(200)) / 10
    costs = np.maximum(costs, costs.T)
    rows = [f"{names[i]};{names[j]};{costs[i, j]}" for i in range(200) for j in range(i + 1)]
    text = "\r\n".join(["from;to;km", *rows]).replace(".", ",").replace("long", "long" * 9)
    monkeypatch.setattr("antjam.core.instances.readers.table.Table.body", None)
    instance = load(text.encode(encoding))
    assert np.array_equal(instance.distances(), costs)
    assert instance.names[-1] == "Köln"
