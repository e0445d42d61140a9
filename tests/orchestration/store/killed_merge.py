"""Merge a store's parts, and SIGKILL this process at each file operation in turn.

Copy n of the store, `<store>-<n>`, is left as the kill before operation n left it.
"""

import itertools
import os
import shutil
import signal
import sys

import pandas  # noqa: F401 (or Arrow would import it in each fork)

from antjam.orchestration.store import Store


class Doomed:
    """A file system that ends the process after some calls, and half-way through a write."""

    def __init__(self, real, calls):
        self.real, self.calls = real, calls

    def __getattr__(self, name):
        if name in ("create_dir", "open_output_stream", "move", "delete_file"):
            self.calls -= 1
        if self.calls >= 0:
            return getattr(self.real, name)
        if name != "open_output_stream":
            os.kill(os.getpid(), signal.SIGKILL)
        return self.write_half

    def write_half(self, path, **_):
        self.real.open_output_stream(path).write(b"PAR1 and then")
        os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    for calls in itertools.count():
        copy = shutil.copytree(sys.argv[1], f"{sys.argv[1]}-{calls}")
        if not os.fork():
            store = Store(copy)
            store.folder._fs = Doomed(store.folder._fs, calls)
            store.tidy()
            os._exit(0)
        if not os.WIFSIGNALED(status := os.wait()[1]):
            sys.exit(os.WEXITSTATUS(status))
