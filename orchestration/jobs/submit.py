"""The user's side: expand the grid here, where the files are, then send it and follow its log."""

import dataclasses
import pickle
import re
import shlex
import sys
import tempfile
import time
import zipfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from uuid import uuid4

from antjam.core.errors import InputError
from antjam.orchestration.config import Config, load_config, load_multirun
from antjam.orchestration.execution import shipping
from antjam.orchestration.execution.ray_internals import JOB_HOOK_VARIABLE
from antjam.orchestration.execution.retries import describe
from antjam.orchestration.grid.expand import Grid, expand
from antjam.orchestration.jobs import entry
from antjam.orchestration.jobs.head import WORK_FILE
from antjam.orchestration.jobs.jobs_api import JobsApi
from antjam.orchestration.output import is_uri, redact
from antjam.orchestration.terminal import Messages

POLL_SECONDS = 0.5
MAX_UPLOAD_BYTES = 100 << 20  # the Jobs API's

_URL = re.compile(r"https?://[^\s/?#]+(/[^\s?#]*)?")
_RAYS_PREAMBLE = re.compile(r"\A(.*Runtime env is setting up.*\n)?(Running entrypoint .*\n)?")
_ENTRY = "antjam_entry"
_HOOK = {JOB_HOOK_VARIABLE: f"{_ENTRY}.{entry.note_python.__name__}"}


def submit(words: Sequence[str]) -> int:
    """Run the grid of a command line as a job, and return the job's exit status."""
    address, detach, configs = _read(words)
    grids = expand(*map(_for_job, configs))
    command = shlex.join(["antjam", "submit", *map(redact, words)])
    job, messages = f"antjam-{uuid4().hex[:12]}", Messages()
    messages.warn(*grids[0].unused)
    with tempfile.TemporaryDirectory(prefix="antjam-") as folder:
        entrypoint = pack(grids, command, archive := Path(folder, "job.zip"))
        api = JobsApi(address)
        api.submit(job, entrypoint, {"working_dir": str(archive), "env_vars": _HOOK})
    where = shlex.join(["--address", redact(address), job])
    handles = f"  ray job logs --follow {where}\n  ray job stop {where}"
    messages.say(f"Submitted job {job}. To follow it, or to stop it:\n{handles}")
    if detach:
        return 0
    try:
        return _follow(api, job, messages)
    except (KeyboardInterrupt, InputError):
        messages.warn(f"The job was not stopped. To follow it, or to stop it:\n{handles}")
        raise


def _read(words: Sequence[str]) -> tuple[str, bool, list[Config]]:
    own, overrides, multirun = {"address": "", "detach": "false"}, [], False
    for word in words:
        key, _, value = word.partition("=")
        if word in ("-m", "--multirun"):
            multirun = True
        elif word.startswith("-"):
            raise InputError(
                f'submit has no option "{key}"; its settings are written key=value, as in '
                "address=URL, detach=true or experiment=my.yaml. See `antjam submit --help`."
            )
        elif key in own:
            own[key] = value.strip("'\"")
        else:
            overrides.append(word)
    address, detach = own["address"], own["detach"].lower()
    if not _URL.fullmatch(address):
        found = f"address={address} is no URL of a Jobs API" if address else "no address is given"
        raise InputError(f"{found}; write address=http://host:8265, the port of Ray's dashboard")
    if detach not in ("true", "false"):
        raise InputError(f"detach={own['detach']} must be true or false")
    configs = load_multirun(overrides) if multirun else [load_config(overrides)]
    return address, detach == "true", configs


def _for_job(config: Config) -> Config:
    output, executor = config.output, config.executor
    path = output.removeprefix("file://")
    if not (is_uri(path) or PurePosixPath(path).is_absolute()):
        raise InputError(
            f"output={output} is a relative path, which in a job would vanish with the cluster's "
            "cache; give an absolute path on the cluster or a URI, such as "
            "output=s3://bucket/folder. To keep the results here, run with executor=cluster "
            "executor.address=ray://host:10001 instead"
        )
    if executor.address not in (None, "auto"):
        raise InputError(
            f"executor.address={executor.address} has no effect on a job, which runs on the "
            "cluster at address=; leave it out"
        )
    if executor.kind == "slurm":
        raise InputError("executor=slurm is for sbatch, and `antjam submit` for Ray; leave it out")
    kind = "inline" if executor.kind == "inline" else "cluster"
    return dataclasses.replace(config, executor=dataclasses.replace(executor, kind=kind))


def pack(grids: list[Grid], command: str, archive: Path) -> str:
    """Write the job's folder as an archive, and return the shell command that starts the job."""
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as folder:
        folder.writestr(f"{_ENTRY}.py", Path(entry.__file__).read_bytes())
        folder.writestr(f"{entry.SHIPPING}.py", Path(shipping.__file__).read_bytes())
        folder.writestr("antjam.zip", shipping.pack())
        with folder.open(WORK_FILE, "w", force_zip64=True) as file:
            pickle.dump((grids, command), file, protocol=5)
    if (size := archive.stat().st_size) >= MAX_UPLOAD_BYTES:
        raise InputError(
            f"the grid's instances and matrices pack to {size >> 20} MB, and the Jobs API takes "
            f"{MAX_UPLOAD_BYTES >> 20}; run with executor=cluster executor.address=ray://host:10001"
        )
    digest = shipping.terms()["digest"]
    return f'exec "${{ANTJAM_PYTHON:-python}}" {_ENTRY}.py antjam.zip {digest}'


def _follow(api: JobsApi, job: str, messages: Messages) -> int:
    shown = 0
    while True:
        info = api.info(job)  # before the log, so that the log of a finished job is whole
        log = _RAYS_PREAMBLE.sub("", api.log(job))
        sys.stdout.write(log[shown:])
        sys.stdout.flush()
        shown = max(shown, len(log))
        if info.status.is_terminal():
            break
        time.sleep(POLL_SECONDS)
    if info.driver_exit_code in (0, 1, 2, 130):
        return int(info.driver_exit_code)
    stopped = info.status == "STOPPED"
    cause = "was stopped" if stopped else f"failed: {describe(info.message)}"
    messages.warn(f"Job {job} {cause}. The same command resumes.")
    return 130 if stopped else 1
