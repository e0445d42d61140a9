"""A plug-in that misbehaves on cue. Its results depend on the seed alone.

A cue is a file `<cue>-<seed>` or `lack-on-<node>` in the folder `stage`. Each start leaves a file
in `stage/starts`.
"""

import ctypes
import os
import time
from pathlib import Path
from uuid import uuid4

import numpy as np

from antjam.core.algorithms import Algorithm


class Puppet(Algorithm):
    name = "puppet"
    stage: str = "."

    def start(self, landscape, seed):
        stage = Path(self.stage)
        node = os.getenv("SLURMD_NODENAME") or os.getenv("NODE_NAME", "local")
        (stage / "starts" / f"{seed} {os.getpid()} {node} {uuid4().hex}").touch()
        while (stage / f"hold-{seed}").exists():
            time.sleep(0.02)
        if (stage / f"raise-{seed}").exists():
            raise ValueError("on cue")
        if (stage / f"lack-on-{node}").exists():
            raise ModuleNotFoundError("No module named 'wool'")
        if (stage / f"crash-{seed}").exists():
            os._exit(7)
        if (stage / f"freeze-{seed}").exists():
            ctypes.PyDLL(None).sleep(3600)  # like a jitted loop, it keeps the interpreter's lock
        self.random = np.random.default_rng(seed)
        self.change(landscape)

    def change(self, landscape):
        self.landscape = landscape

    def search(self, trace):
        from strings import pull

        tour = pull(self.random, self.landscape.size)
        trace[:] = self.landscape.tour_cost(tour)
        return tour
