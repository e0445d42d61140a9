"""A small grid, and ways to alter its archive as a careful forger would."""

import io
import shutil
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from antjam.orchestration.archive import zips
from antjam.orchestration.store.parts import encode

INLINE = "executor=inline"
GRID = [
    *("instances=eil51", "cities.fraction=0.4", "f=3", "m=0.5", "iterations=6", "seeds=4"),
    *("algorithms=[saco,paco]", "report.figures=false", INLINE),
]


@contextmanager
def forged(archive):
    """Give the unpacked folder, and pack it again with fresh checksums."""
    folder = Path("unpacked").absolute()
    zipfile.ZipFile(archive).extractall(folder)
    (folder / zips.CHECKSUMS).unlink()
    yield folder
    zips.write(folder, Path(archive))
    shutil.rmtree(folder)


def change_rows(folder, change):
    paths = list(Path(folder, "runs").iterdir())
    table = pa.concat_tables(map(pq.read_table, paths))
    rows = table.to_pylist()
    for row in rows:
        change(row)
    for path in paths:
        path.unlink()
    Path(folder, "runs/a.parquet").write_bytes(encode(pa.Table.from_pylist(rows, table.schema)))


def flatter(factor, algorithm="saco"):
    def change(row):
        if row["algorithm"] == algorithm:
            row["trace"] = [factor * cost for cost in row["trace"]]
            for name in ("offline_performance", "best_before_change"):
                row[name] *= factor

    return change


def text_of(archive):
    """All that it holds, with the Parquet files decoded."""
    with zipfile.ZipFile(archive) as zipped:
        return "".join(
            name
            + repr(
                pq.read_table(io.BytesIO(data)).to_pylist() if name.endswith(".parquet") else data
            )
            for name, data in ((name, zipped.read(name)) for name in zipped.namelist())
        )
