import csv
import re
from pathlib import Path

import pytest

from antjam.core import InputError, load_instance

CASES = Path(__file__).with_name("cases")
ROWS = list(
    csv.DictReader((CASES / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
)


@pytest.mark.parametrize("row", [row for row in ROWS if row["length"]], ids=lambda row: row["file"])
def test_a_file_gives_its_right_value(row):
    instance = load_instance(CASES / row["file"])
    assert instance.size == int(row["cities"])
    assert instance.tour_length(range(instance.size)) == pytest.approx(float(row["length"]), 1e-11)


@pytest.mark.parametrize("row", [row for row in ROWS if not row["length"]], ids=lambda r: r["file"])
def test_a_broken_file_is_refused_with_its_cause(row):
    path = CASES / row["file"]
    with pytest.raises(InputError) as caught:
        load_instance(path)
    assert str(caught.value).startswith(str(path))
    assert re.search(row["refusal_names"], str(caught.value).replace(str(path), ""), re.IGNORECASE)
