"""From the text of an `output` to a `pyarrow.fs` file system."""

import os
import re
import string
from pathlib import Path
from urllib.parse import quote

import pyarrow as pa
from pyarrow import fs

from antjam.core.errors import InputError
from antjam.orchestration.output import is_uri, redact

# By default Arrow waits for ever on a silent server, and takes three requests for a small file.
_S3_OPTIONS = {"connect_timeout": 5, "request_timeout": 10, "allow_delayed_open": True}


def open_file_system(output: str) -> tuple[fs.FileSystem, str]:
    """Return the file system, and the output's path in it. Nothing is written."""
    if re.search(r"[\0\ud800-\udfff]", output):
        raise InputError(f"the output {redact(output)!r} is not valid text; choose another")
    if is_uri(output):
        system, root = _from_uri(output)
    else:
        path = Path(os.path.expanduser(output))  # noqa: PTH111 (it never raises)
        system, root = fs.LocalFileSystem(), str(path.absolute())
    if isinstance(system, fs.LocalFileSystem) and os.path.isfile(root):  # noqa: PTH113
        raise InputError(f'the output "{output}" is a file; give a folder')
    return system, root


def _from_uri(uri: str) -> tuple[fs.FileSystem, str]:
    try:
        system, root = fs.FileSystem.from_uri(quote(uri, safe=string.punctuation))
    except (pa.ArrowException, OSError, ImportError) as error:
        raise InputError(
            f'cannot open the output "{redact(uri)}": {redact(str(error))}. '
            "Give a folder, or a URI such as s3://bucket/folder"
        ) from None
    if system.type_name == "s3":
        # A URI cannot carry our options, and only pickling shows those that it did carry.
        _, (options,) = system.__reduce__()
        system = fs.S3FileSystem(**options | _S3_OPTIONS)
    return system, root
