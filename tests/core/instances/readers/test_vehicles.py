"""CVRPLIB's files and solutions, and tables of customers."""

import json
import pickle

import numpy as np
import pytest

from antjam.core import InputError, Instance, load_instance
from antjam.core.environments import Replay
from antjam.core.errors import InputWarning

VRP = """NAME : four
COMMENT : (No of trucks: 2, Optimal value: 20)
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4.2
4 0 4
DEMAND_SECTION
1 0
2 4
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""
SOLUTION = "Route #1: 1 2\nRoute #2: 3 \nCost 20\n"
TABLE = "name,x,y,demand\nyard,0,0,\nbakery,300,0,4\nschool,300,400,5\nclinic,0,400,6\n"


def test_a_file_brings_its_vehicles(load):
    instance = load(VRP, "four.vrp")
    assert (instance.demands.tolist(), instance.capacity, instance.label) == (
        [0, 4, 5, 6],
        10,
        "four",
    )
    assert 'depot "1"; demands 15 in all; capacity 10' in instance.reading
    assert not pickle.loads(pickle.dumps(instance)).demands.flags.writeable
    assert load(VRP, "four.vrp", capacity=20).label == "four(capacity=20)"


def test_explicit_one_way_weights_follow_a_depot_that_is_not_first(load):
    weights = "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\n"
    head = "TYPE: ACVRP\nDIMENSION: 3\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    instance = load(f"{head}{weights}DEMAND_SECTION\n3 0\n1 2\n2 3\nDEPOT_SECTION\n3\n-1", "a.vrp")
    assert (instance.names, instance.demands.tolist()) == (("3", "1", "2"), [0, 2, 3])
    assert instance.distances().tolist() == [[0, 5, 6], [2, 0, 1], [4, 3, 0]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("CAPACITY : 10", "CAPACITY : 10\nDISTANCE : 50", 'line 7: "DISTANCE" .* route\'s length'),
        ("CAPACITY : 10", "CAPACITY : 10\nVEHICLES : 2", '"VEHICLES" .* limit on the fleet'),
        ("DEPOT_SECTION", "TIME_WINDOW_SECTION\n1 0 9\nDEPOT_SECTION", "time windows"),
        ("CVRP", "VRPTW", "time windows"),
        ("1\n-1", "1\n2\n-1", "line 19: .* several depots"),
        ("1\n-1", "9\n-1", 'line 18: the id "9" is that of no city'),
        ("4 6\n", "4 11\n", "line 16: city 4 has the demand 11, more than the capacity of 10"),
        ("4 6\n", "4 -6\n", 'line 16: city 4 has the negative demand "-6"'),
        ("4 6\n", "", "city 4 has its demand missing"),
        ("4 6\n", "4 nan\n", 'city 4 has the demand "nan"'),
        ("4 6\n", "3 6\n", 'the id "3" is listed twice'),
        ("4 6\n", "4 6 2\n", '"4 6 2" is not a demand'),
        ("CAPACITY : 10\n", "", "lacks its CAPACITY"),
        ("CAPACITY : 10", "CAPACITY : 0", 'CAPACITY is "0"'),
        ("CAPACITY : 10", "CAPACITY : 10 000", 'CAPACITY is "10 000"'),
        ("CVRP", "TSP", '"CAPACITY" is not supported in a file of this TYPE'),
    ],
)
def test_what_is_wrong_or_not_modelled_in_a_file_is_named(load, old, new, words):
    with pytest.raises(InputError, match=words):
        load(VRP.replace(old, new), "four.vrp")


def test_a_solution_beside_a_file_gives_the_best_known_cost(load, tmp_path):
    plain = load(VRP, "four.vrp")
    (tmp_path / "four.sol").write_text(SOLUTION)
    assert (plain.best_known, load(VRP, "four.vrp").best_known) == (None, 20)
    assert load(VRP, "four.vrp").digest == plain.digest
    exact = load(VRP, "four.vrp", metric="exact").best_known
    assert exact == pytest.approx(3 + 4.2 + np.hypot(3, 4.2) + 8)
    assert load(VRP, "four.vrp", capacity=6).best_known is None
    assert load(VRP, "four.vrp", capacity=10, depot=1).best_known == 20


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SOLUTION.replace("20", "19"), "a cost of 19, but its routes cost 20"),
        ("Route #1: 1 2 3\nCost 14", "route 1 carries 15"),
        ("Route #1: 1 2\nCost 12", "0 visits of customer 3"),
        ("Route #1: 1 two\nCost 12", "it needs lines like"),
        ("", "empty"),
    ],
)
def test_a_false_solution_is_warned_of_and_not_used(load, tmp_path, text, words):
    (tmp_path / "four.sol").write_text(text)
    with pytest.warns(InputWarning, match=f"four.sol: .*{words}"):
        assert load(VRP, "four.vrp").best_known is None


def test_a_table_has_vehicles_only_with_a_capacity(load):
    plain, fleet = load(TABLE), load(TABLE, capacity=10)
    assert (plain.demands, plain.digest) == (
        None,
        Instance.from_coordinates(plain.positions).digest,
    )
    assert (fleet.demands.tolist(), fleet.label) == ([0, 4, 5, 6], "stops(capacity=10)")
    assert len({plain.digest, fleet.digest, load(TABLE, capacity=11).digest}) == 3


def test_the_named_depot_comes_first(load):
    table = TABLE.replace("0,0,\n", "0,0,1\n").replace("400,5", "400,0")
    instance = load(table, capacity=10, depot="School")
    assert instance.names == ("school", "yard", "bakery", "clinic")
    assert (instance.demands.tolist(), instance.positions[0].tolist()) == ([0, 1, 4, 6], [300, 400])
    with pytest.warns(InputWarning, match="line 2: stop .yard. is the depot, so its demand of 1 "):
        assert load(table, capacity=10).demands.tolist() == [0, 4, 0, 6]


def test_demands_come_from_any_table(load):
    german = TABLE.replace("demand", "Menge (kg)").replace(",", ";").replace(";4\n", ";4,5\n")
    assert load(german, capacity=10).demands.tolist() == [0, 4.5, 5, 6]
    other = TABLE.replace("demand", "eggs")
    assert load(other, capacity=10, columns={"demand": "eggs"}).demands.tolist() == [0, 4, 5, 6]
    points = [
        {
            "geometry": {"type": "Point", "coordinates": [7.5, 47 + n / 9]},
            "properties": {"demand": n},
        }
        for n in range(3)
    ]
    text = json.dumps({"type": "FeatureCollection", "features": points})
    assert load(text, "a.geojson", capacity=2).demands.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (
            TABLE,
            {"capacity": 5},
            "line 5: stop .clinic. has the demand 6, more than the capacity of 5",
        ),
        (TABLE.replace(",4\n", ",\n"), {}, "line 3: stop .bakery. has its demand missing"),
        (TABLE.replace(",4\n", ",four\n"), {}, 'stop .bakery. has the demand "four"'),
        (TABLE.replace("demand", "eggs"), {}, "no column has the demands; .*demand: eggs"),
        (TABLE.replace("demand", "kg,boxes").replace("6", "6,1"), {}, 'both "kg" and "boxes"'),
        (TABLE.replace("demand", "demand,DUE DATE").replace("6", "6,1"), {}, "time windows"),
        (TABLE.replace("yard", "Depot A") + "Depot B,9,9,0", {}, "line 6: .* several depots"),
        (TABLE.replace("yard", "North Depot") + "South Depot,9,9,", {}, "several depots"),
        (
            TABLE + "Depot,9,9,",
            {},
            'line 6: stop "Depot" is called a depot, .*vehicles.depot=Depot',
        ),
        (TABLE.replace("demand", "load time"), {}, "no column has the demands"),
        (TABLE, {"depot": "bakeri"}, 'the name of no stops; .* "bakery"'),
        (TABLE, {"capacity": None, "depot": "yard"}, "the vehicles have no capacity"),
        (TABLE, {"capacity": None, "columns": {"demand": 4}}, "the vehicles have no capacity"),
        (TABLE, {"capacity": 0}, "vehicles.capacity is 0"),
        (TABLE, {"max_demand": 3}, "no demands are drawn"),
        (TABLE, {"max_demand": 30, "demand_seed": 0}, "up to 30 do not fit"),
        ("0,1,2\n1,0,3\n2,3,0", {}, "the file has no demands"),
    ],
)
def test_what_is_wrong_or_not_modelled_in_a_table_is_named(load, table, options, words):
    with pytest.raises(InputError, match=words):
        load(table, **{"capacity": 10} | options)


@pytest.mark.parametrize(
    "name", ["READY TIME", "TWStart", "time_window_end", "deliver_by", "opens at"]
)
def test_a_column_of_time_windows_is_known_by_its_name(load, name):
    with pytest.raises(InputError, match="time windows"):
        load(TABLE.replace("demand", f"demand,{name}").replace("6", "6,1"), capacity=10)


@pytest.mark.parametrize("name", ["amount_due", "late_fee", "open_orders", "close to", "depot"])
def test_other_columns_are_passed_over(load, name):
    table = (
        TABLE.replace("demand", f"demand,{name}")
        .replace("6", "6,Depot A")
        .replace("0,\n", "0,,Depot A\n")
    )
    assert load(table + "Warehouse Road 4,9,9,0", capacity=10).demands.tolist() == [0, 4, 5, 6, 0]


def test_drawn_demands_do_not_replace_a_tables_own_in_silence(load):
    with pytest.warns(InputWarning, match="its demands give way to drawn ones"):
        assert load(TABLE, capacity=10, demand_seed=0).demands.max() <= 2


def test_demands_are_drawn_from_their_seed():
    one, again, other = (load_instance("u1060", capacity=100, demand_seed=s) for s in (0, 0, 1))
    assert one.digest == again.digest != other.digest
    assert (one.demands[0], set(one.demands[1:])) == (0, set(range(1, 21)))
    half = load_instance("u1060", fraction=0.5, capacity=100, demand_seed=0)
    assert half.demands.tolist() == one.demands[:530].tolist()


@pytest.mark.parametrize(
    ("about", "words"),
    [
        ({"demands": [0, 1, 1]}, "both demands and a capacity"),
        ({"demands": [1, 1], "capacity": 2}, "one for each of the 3 cities"),
        ({"demands": [0, 1, None], "capacity": 2}, 'city 2 has the demand "nan"'),
        ({"demands": [0, 1, "a"], "capacity": 2}, "real numbers"),
    ],
)
def test_bad_arrays_of_demands_are_refused(about, words):
    with pytest.raises(InputError, match=words):
        Instance.from_costs(1 - np.eye(3), **about)


def test_replayed_matrices_follow_the_stops_by_name_or_by_their_rows(load, tmp_path):
    stops = load(
        TABLE.replace("0,0,\n", "0,0,1\n").replace("400,5", "400,0"), capacity=10, depot="school"
    )
    costs = np.arange(16.0).reshape(4, 4) ** 2 * (1 - np.eye(4))
    np.save(tmp_path / "bare.npy", costs[None])
    order = [2, 0, 1, 3]
    assert (
        Replay(stops, files=tmp_path / "bare.npy").costs(0).tolist()
        == costs[order][:, order].tolist()
    )

    names, order = ["clinic", "yard", "school", "bakery"], [2, 1, 3, 0]
    lines = [",".join(map(str, [name, *row])) for name, row in zip(names, costs, strict=True)]
    text = "\n".join([",".join(["", *names]), *lines])
    (tmp_path / "named.csv").write_text(text)
    replay = Replay(stops, files=tmp_path / "named.csv")
    assert replay.costs(0).tolist() == costs[order][:, order].tolist()
    assert replay.landscape(0).demands.tolist() == [0, 1, 4, 6]
    assert replay.reading.endswith("matched to the stops by name")
    for number, name in enumerate(names, 11):  # ids are names too, and no order
        text = text.replace(name, str(number))
    (tmp_path / "named.csv").write_text(f"id{text}")
    with pytest.raises(InputError, match='the stop "school" of stops'):
        Replay(stops, files=tmp_path / "named.csv")
