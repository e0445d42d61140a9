import gzip
import io
import os
import tracemalloc

import pytest
from numpy.lib.format import write_array_header_1_0

from antjam.core import InputError, load_instance

MIB = 2**20


@pytest.fixture
def little_memory():
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * MIB


@pytest.mark.parametrize(("kind", "size"), [("EUC_2D", 2_000_000_000), ("EXPLICIT", 5001)])
def test_a_huge_dimension_is_refused_unread(refusal, little_memory, kind, size):
    text = f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0"
    assert f"line 1, DIMENSION: {size:,} cities are too many" in refusal(text, "a.tsp")


def test_a_gzip_of_gigabytes_is_refused_without_keeping_it(refusal, little_memory):
    assert "unpacks to more than 256 MiB" in refusal(gzip.compress(b"1" * MIB) * 4096, "a.gz")


def test_a_huge_file_is_refused_unread(tmp_path, little_memory):
    (tmp_path / "a.csv").touch()
    os.truncate(tmp_path / "a.csv", 257 * MIB)
    with pytest.raises(InputError, match="more than 256 MiB"):
        load_instance(tmp_path / "a.csv")


def test_the_header_of_an_array_allocates_nothing(refusal, little_memory):
    file = io.BytesIO()
    write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)})
    assert "needs 8,000,000,000,000 bytes" in refusal(file.getvalue(), "a.npy")


def test_the_limit_on_cities_is_100_000(load, refusal):
    text = "x,y\n" + "1,2\n3,4\n" * 50_000
    assert load(text).size == 100_000
    assert "100,001 cities are too many" in refusal(text + "5,6")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"PK\x03\x04rest", "save it as CSV"),
        (gzip.compress(b"1,2\n3,4\n5,1")[:-9], "the gzip data is damaged"),
        (bytes(range(1, 200)), "is not text"),
        (b"1," * MIB, "line 1 is longer than"),
    ],
    ids=range(5),
)
def test_a_file_of_another_kind_is_named(refusal, data, words):
    assert words in refusal(data)


def test_a_pipe_is_refused_rather_than_waited_for(tmp_path):
    os.mkfifo(tmp_path / "a.csv")
    with pytest.raises(InputError, match="a pipe or a device"):
        load_instance(tmp_path / "a.csv")
