import pickle
import re

import numpy as np
import pytest

from antjam.core import InputError, Instance, load_instance
from antjam.core.instances import BUNDLED

TRIANGLE = [[0, 0], [3, 0], [3, 4]]


def test_att532_has_the_check_value_of_tsplib():
    assert load_instance("att532").tour_length(range(532)) == 309_636


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_instance_has_the_size_in_its_name(name):
    instance = load_instance(name)
    assert (instance.label, instance.size) == (name, int(re.sub(r"\D", "", name)))


def test_a_fraction_keeps_the_first_cities():
    half = load_instance("eil76", fraction=0.5)
    assert half.label == "eil76[:38]"
    assert np.array_equal(half.distances(), load_instance("eil76").distances()[:38, :38])
    assert load_instance("kroA200", fraction=0.29).size == 58


def test_a_metric_is_labelled_only_if_it_is_not_the_file_s():
    assert load_instance("eil76", metric="euc_2d").label == "eil76"
    assert load_instance("att532", metric="euc_2d").label == "att532(metric=euc_2d)"
    exact = load_instance("eil76", metric="exact")  # it starts at (22, 22) and (36, 26)
    assert exact.distances()[0, 1] == pytest.approx(212**0.5)


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("eil67", {}, 'did you mean "eil76"'),
        ("nowhere/stops.csv", {}, "no such file"),
        (".", {}, "it is a folder"),
        ("eil76", {"fraction": 0}, "cities.fraction is 0"),
        ("eil76", {"fraction": 0.02}, "too few cities"),
        ("eil76", {"metric": "taxi"}, 'cities.metric is "taxi"'),
        (TRIANGLE, {}, "Instance.from_coordinates"),
    ],
)
def test_a_wrong_argument_is_named(source, options, words):
    with pytest.raises(InputError, match=words):
        load_instance(source, **options)


def test_a_metric_cannot_replace_costs(refusal):
    assert "holds costs" in refusal("0,2,3\n4,0,6\n7,8,0", metric="exact")


def test_the_digest_follows_the_content_and_not_the_name(load):
    first = load("0,0\n3,0\n3,4", "a, é.csv")
    assert first.label == "a, é"
    assert first.digest == Instance.from_coordinates(TRIANGLE).digest
    assert first.digest != load("0,0\n3,0\n3,5", "a, é.csv").digest


def test_arrays_make_instances_and_are_copied():
    costs = np.array([[9.0, 1, 20], [30, 9, 2], [3, 40, 9]])
    instance = Instance.from_costs(costs)
    costs[0, 1] = 100
    assert (instance.tour_length([0, 1, 2]), instance.tour_length([2, 1, 0])) == (6, 90)
    assert not instance.symmetric
    assert Instance.from_coordinates(TRIANGLE).tour_length([0, 1, 2]) == 12


@pytest.mark.parametrize(
    ("make", "values", "words"),
    [
        (Instance.from_coordinates, [[0, 0], [1, np.nan], [2, 2]], "row 1"),
        (Instance.from_coordinates, [[0, 0], [1], [2, 2]], "one length"),
        (Instance.from_coordinates, [[1, 1]] * 3, "one point"),
        (Instance.from_costs, np.ones((3, 4)), r"shape \(3, 4\)"),
        (Instance.from_costs, [[0, 1, 1], [1, 0, -2], [1, 1, 0]], r"\[1, 2\] is negative"),
        (Instance.from_costs, np.ones((3, 3)) * 1j, "complex"),
    ],
)
def test_a_wrong_array_is_refused(make, values, words):
    with pytest.raises(InputError, match=words):
        make(values)


@pytest.mark.parametrize("tour", [[0, 1], [0, 1, 1], [1, 2, 3], [[0, 1, 2]]])
def test_only_a_permutation_has_a_length(tour):
    with pytest.raises(InputError, match="each of the cities 0 to 2 once"):
        Instance.from_coordinates(TRIANGLE).tour_length(tour)


def test_an_instance_stays_read_only_on_its_way_to_a_worker():
    arrived = pickle.loads(pickle.dumps(load_instance("eil76"), protocol=4))
    assert not arrived.geometry.points.flags.writeable
