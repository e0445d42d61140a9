"""From the text of an `output` to a `pyarrow.fs` file system."""

import os
import re
import string
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote, urlsplit

import pyarrow as pa
from pyarrow import fs

from antjam.core.errors import InputError
from antjam.orchestration.output import is_uri, redact

# By default Arrow waits for ever on a silent server, and takes three requests for a small file.
_S3_DEFAULTS = {"connect_timeout": 5, "request_timeout": 10, "allow_delayed_open": True}
# The options of a URI that `S3FileSystem` also takes as arguments.
_S3_TEXTS = {"region", "scheme", "endpoint_override", "tls_ca_file_path"}
_S3_FLAGS = {"allow_bucket_creation", "allow_bucket_deletion", "allow_delayed_open"}
# Arrow heeds these, the first before the second, only when it reads a URI.
_S3_ENDPOINTS = ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")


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
    return _with_time_outs(system, uri) if system.type_name == "s3" else system, root


def _with_time_outs(system: fs.S3FileSystem, uri: str) -> fs.S3FileSystem:
    """A URI cannot carry a time-out, and some options can be given in no other way. They win."""
    parts = urlsplit(uri)
    given = dict(parse_qsl(parts.query))
    if given.keys() - _S3_TEXTS - _S3_FLAGS:
        return system
    options = {k: v.lower() in ("1", "true") if k in _S3_FLAGS else v for k, v in given.items()}
    if parts.username:
        options |= {
            "access_key": unquote(parts.username),
            "secret_key": unquote(parts.password or ""),
        }
    endpoint = next(filter(None, map(os.environ.get, _S3_ENDPOINTS)), None)
    found = {"region": system.region, "endpoint_override": endpoint}
    return fs.S3FileSystem(**_S3_DEFAULTS | found | options)
