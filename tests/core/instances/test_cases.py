import csv
import io
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

from antjam.core import InputError, load_instance
from antjam.core.environments import Replay
from antjam.core.instances.readers.formats.characters import decoded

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


def rows_of(table):
    lines = (CASES / table).read_text("utf-8").splitlines()
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def saved_again(path, folder):
    """Yield the file, and if it is text, its forms in other encodings, cases and separators."""
    yield path
    if path.suffix not in (".csv", ".txt"):
        return
    text = path.read_text("gbk") if "gbk" in path.name else decoded(path.read_bytes())
    forms = [
        text.encode(e) for e in ("utf-16", "utf-8-sig", "gbk" if "gbk" in path.name else "cp1252")
    ]
    forms += [text.upper().encode(), text.lower().encode()]
    if path.suffix == ".csv":
        rows = list(csv.reader(text.splitlines(), delimiter=";" if ";" in text else ","))
        for separator in ";\t|":
            csv.writer(file := io.StringIO(), delimiter=separator).writerows(rows)
            forms.append(file.getvalue().encode())
    for form in forms:
        (folder / path.name).write_bytes(form)
        yield folder / path.name


@pytest.mark.parametrize("row", rows_of("tables.tsv"), ids=lambda row: row["file"])
def test_a_users_table_is_read_rightly_or_refused_by_its_cause_however_it_is_saved(row, tmp_path):
    for path in saved_again(CASES / row["file"], tmp_path):
        try:
            with warnings.catch_warnings(action="ignore" if row["length"] else "error"):
                instance = load_instance(path)
            found = instance.size, instance.tour_length(range(instance.size))
        except (InputError, UserWarning) as error:
            found = str(error).replace(str(path), "")
        if isinstance(found, str):
            assert row["refusal_names"], found
            assert re.search(row["refusal_names"], found, re.IGNORECASE)
        else:
            assert found == (int(row["cities"]), pytest.approx(float(row["length"]), 1e-9))


@pytest.mark.filterwarnings("ignore:.*free_flow_matrix. left out")
@pytest.mark.parametrize("row", rows_of("replays.tsv"), ids=lambda row: row["files"])
def test_a_replay_has_its_periods_in_order(row, tmp_path):
    for path in saved_again(CASES / row["files"], tmp_path):
        replay = Replay(files=path)
        lengths = [np.roll(replay.costs(p), -1, axis=1).trace() for p in range(len(replay.periods))]
        assert lengths == pytest.approx(list(map(float, row["lengths"].split(","))))
