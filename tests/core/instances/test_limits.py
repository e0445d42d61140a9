import gzip
import io
import os
import tracemalloc
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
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


def zipped(**files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "words"), [("xl/workbook.xml", "more than 256 MiB"), ("a.npy", "more than 1,024 MiB")]
)
def test_an_archive_that_unpacks_too_far_is_refused_unread(refusal, little_memory, name, words):
    data = bytearray(zipped(**{name: b"0"}))
    at = data.rindex(b"PK\x01\x02") + 24  # its size, in the directory
    data[at : at + 4] = (2**31).to_bytes(4, "little")
    assert words in refusal(bytes(data))


def test_a_sheet_with_one_far_cell_is_refused_before_its_rectangle_is_made(refusal):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(file := io.BytesIO())
    assert "row 1,048,576 and column 16,384" in refusal(file.getvalue())


def test_a_parquet_file_is_measured_unpacked(refusal, little_memory):
    zeros = pa.chunked_array([pa.nulls(2**20, pa.int8())] * 43)
    pq.write_table(pa.table(dict.fromkeys("abc", zeros)), file := io.BytesIO())
    assert "more than the limit of 1,024 MiB" in refusal(file.getvalue())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1", ".xls"),
        (gzip.compress(b"X\n\0\0\0\3"), ".rds"),
        (b"ARROW1\0\0", "Feather"),
        (b"SQLite format 3\0", "GeoPackage"),
        (zipped(**{"content.xml": ""}), ".ods"),
        (zipped(**{"stops.csv": ""}), "a zip archive; unpack it"),
        (b'<?xml version="1.0"?>\n<gpx>', "GPX"),
        (b"PAR1 and no more", "the Parquet file is damaged"),
        (zipped(**{"xl/workbook.xml": "no"}), "the workbook is damaged"),
        (b'{"durations": [[0, 1', "not valid JSON"),
    ],
    ids=range(10),
)
def test_another_format_or_a_damaged_one_is_refused_by_name(refusal, data, words):
    assert words in refusal(data)
