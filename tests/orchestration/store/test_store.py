import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from antjam.core import InputError
from antjam.orchestration.store import Store, Writer, parts, writer
from antjam.orchestration.store.folder import Folder
from tests.orchestration.store.rows import rows
from tests.orchestration.user import stored_seeds, wait_until

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def filled(*batches):
    store = Store("out")
    for seeds in batches:
        store.add_runs(rows(seeds))
    return store


def part_files():
    return sorted(Path("out/runs").glob("*.parquet"))


def test_a_key_stored_twice_counts_once_and_a_merge_drops_the_copy():
    store = filled([0, 1], [1, 2], [3, 3])
    assert sorted(store.runs().seed) == [0, 1, 2, 3]
    store.tidy()
    assert stored_seeds() == [0, 1, 2, 3]


def test_a_run_that_failed_twice_keeps_its_latest_error():
    store = Store("out")
    for error in ("first", "second"):
        store.add_failures([{"key": "key0", "error": error}])
    assert list(store.failures().error) == ["second"]
    store.tidy()
    assert list(store.failures().error) == ["second"]


def test_small_parts_are_merged_with_their_rows_unchanged():
    store = filled(*([seed] for seed in range(20)))
    before = store.runs().sort_values("seed", ignore_index=True)
    store.tidy()
    assert len(part_files()) == 1
    assert store.runs().sort_values("seed", ignore_index=True).equals(before)


def test_a_merge_makes_bounded_parts_and_leaves_full_ones_alone(monkeypatch):
    monkeypatch.setattr(parts, "PART_BYTES", 24_000)
    store = Store("out")
    for seed in range(30):
        store.add_runs(rows([seed], length=1000))
    store.tidy()
    merged = part_files()
    assert [pq.read_metadata(path).num_rows for path in merged] == [3] * 10
    store.tidy()
    assert (part_files(), stored_seeds()) == (merged, list(range(30)))


def test_a_merge_keeps_a_column_that_a_later_version_added():
    store = filled([0], [0, 1])
    later = pq.read_table(part_files()[0]).append_column("later", pa.array([7]))
    Path("out/runs/later.parquet").write_bytes(parts.encode(later))
    store.tidy()
    assert set(pq.read_table(*part_files())["later"].to_pylist()) == {7, None}


@pytest.mark.slow
def test_sigkill_at_any_step_of_a_merge_loses_no_row():
    filled(*([seed] for seed in range(8)))
    subprocess.run([sys.executable, Path(__file__).with_name("killed_merge.py"), "out"], check=True)
    copies = list(Path().glob("out-*"))
    assert len(copies) > 8
    assert any(Path().glob("out-*/runs/.*.unfinished"))
    for copy in copies:
        assert set(stored_seeds(copy)) == set(range(8))
        store = Store(copy, warn=pytest.fail)
        assert sorted(store.runs().seed) == list(range(8))
        store.tidy()
        assert stored_seeds(copy) == list(range(8))


def test_a_reader_misses_no_row_while_two_others_append_and_merge():
    filled(range(10))
    stop = threading.Event()

    def churn():
        store = Store("out", warn=pytest.fail)
        while not stop.is_set():
            store.add_runs(rows([0]))
            store.tidy()

    with ThreadPoolExecutor() as pool:
        others = [pool.submit(churn) for _ in range(2)]
        try:
            seen = {len(Store("out", warn=pytest.fail).runs(["key"])) for _ in range(25)}
        finally:
            stop.set()
    assert [other.result() for other in others] == [None, None]
    assert seen == {10}


@pytest.mark.parametrize("step", ["write", "delete"])
def test_two_merges_at_once_leave_each_key_once(monkeypatch, step):
    other = filled(*([seed] for seed in range(8)))
    act = getattr(Folder, step)

    def overtaken(*arguments, **options):
        monkeypatch.setattr(Folder, step, act)
        other.add_runs(rows([8]))
        other.tidy()
        act(*arguments, **options)

    monkeypatch.setattr(Folder, step, overtaken)
    Store("out").tidy()
    assert stored_seeds() == list(range(9))


def test_a_merged_part_sorts_after_its_sources_whatever_the_clock_says():
    store = filled([0, 1], [1, 2])
    ahead = part_files()[0]
    ahead = ahead.rename(ahead.with_name(f"9{ahead.name[1:]}"))
    store.tidy()
    (merged,) = part_files()
    assert (merged.name > ahead.name, stored_seeds()) == (True, [0, 1, 2])


def test_a_listing_that_a_merge_overtakes_loses_no_row(monkeypatch):
    other = filled(*([seed] for seed in range(8)))
    files = Folder.files

    def overtaken(*arguments):
        """As Arrow lists: first the names, then those of them that still exist."""
        monkeypatch.setattr(Folder, "files", files)
        names = files(*arguments)
        other.tidy()
        return [name for name in names if Path("out", name).exists()]

    monkeypatch.setattr(Folder, "files", overtaken)
    assert sorted(Store("out").runs().seed) == list(range(8))


def test_a_flipped_bit_is_noticed_wherever_it_is():
    filled(range(4))
    (path,) = part_files()
    data, draw = path.read_bytes(), random.Random(0)
    for at in draw.sample(range(len(data)), 100):
        path.write_bytes(data[:at] + bytes([data[at] ^ 128]) + data[at + 1 :])
        warnings = []
        assert Store("out", warnings.append).keys() == set()
        assert path.name in warnings[0]


def test_a_foreign_parquet_file_is_refused():
    filled([0])
    pq.write_table(pa.table({"loss": [0.5]}), "out/runs/theirs.parquet")
    with pytest.raises(InputError, match=r"theirs\.parquet .* was not written by antjam"):
        Store("out").keys()


def test_only_old_drafts_are_cleaned_up():
    store = filled([0])
    for name in (".old.unfinished", ".new.unfinished"):
        Path("out/runs", name).touch()
    os.utime("out/runs/.old.unfinished", (0, 0))
    store.tidy()
    assert [path.name for path in Path("out/runs").glob(".*")] == [".new.unfinished"]


def test_a_new_report_deletes_the_old_ones_files_and_no_others():
    Path("out/figures").mkdir(parents=True)
    Path("out/figures/users.png").touch()
    for names in (["old.png", "both.png"], ["both.png"]):
        store = Store("out")
        with store.replacing_report():
            for name in names:
                store.write(f"figures/{name}", b"")
    assert {path.name for path in Path("out/figures").iterdir()} == {"both.png", "users.png"}


def test_a_long_run_merges_as_it_goes(monkeypatch):
    monkeypatch.setattr(writer, "FLUSH_SECONDS", 0.001)
    monkeypatch.setattr(writer, "_TIDY_AFTER_PARTS", 10)
    with Writer(Store("out")) as stream:
        for count, row in enumerate(rows(range(15)), 1):
            stream.add_row(row)
            wait_until(lambda count=count: stream.saved == count)
    assert len(part_files()) <= 6
    assert stored_seeds() == list(range(15))
