"""The cluster's side: run the grids that came with the job, as `antjam run` would."""

import importlib.util
import pickle
import sys
from pathlib import Path

WORK_FILE = "grids.pickle"

# Some are imported only for the report, which is too late to learn that they are missing.
_NEEDED = {
    **{name: name for name in ("numpy", "numba", "pandas", "pyarrow", "scipy", "matplotlib")},
    **{"jinja2": "jinja2", "rich": "rich", "psutil": "psutil", "hydra": "hydra-core"},
}


def main() -> int:
    if missing := [
        name for module, name in _NEEDED.items() if not importlib.util.find_spec(module)
    ]:
        install = f"{sys.executable} -m pip install {' '.join(missing)}"
        return _exit(2, f"antjam: the head node lacks libraries; run `{install}` there")

    from antjam.core.errors import InputError
    from antjam.orchestration.errors import StoppedError, StoreError
    from antjam.orchestration.experiment.run import run_and_print

    try:
        grids, command = pickle.loads(Path(WORK_FILE).read_bytes())
    except InputError as error:
        return _exit(2, f"antjam: the head node cannot load a plug-in. {error}")
    try:
        return run_and_print(grids, command)
    except (InputError, StoreError) as error:
        return _exit(1 if isinstance(error, StoppedError) else 2, f"antjam: {error}")
    except KeyboardInterrupt:
        return _exit(130, "Interrupted. The runs stored so far are safe.")


def _exit(status: int, message: str) -> int:
    from antjam.orchestration.output import redact

    print(redact(message), file=sys.stderr)
    return status
