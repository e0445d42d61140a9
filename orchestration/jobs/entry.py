"""The script that starts a job. It lies beside a copy of `shipping`, as antjam may be absent."""

import importlib
import os
import sys
from pathlib import Path

SHIPPING = "antjam_shipping"


def note_python() -> None:
    """Tell the job's shell which Python runs Ray, since PATH may hold another or none."""
    os.environ["ANTJAM_PYTHON"] = sys.executable


if __name__ == "__main__":
    importlib.import_module(SHIPPING).adopt(Path(sys.argv[1]).read_bytes(), sys.argv[2])
    sys.exit(importlib.import_module("antjam.orchestration.jobs.head").main())
