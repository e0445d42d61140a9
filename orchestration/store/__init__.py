"""The results of an experiment, as immutable Parquet parts in a folder or a bucket."""

from antjam.orchestration.store.key_set import KeySet
from antjam.orchestration.store.store import Store
from antjam.orchestration.store.writer import Writer

__all__ = ["KeySet", "Store", "Writer"]
