"""A class from a notebook or a script, as the text of a plug-in.

It has no file to key and to ship. So the class is pickled as it stands, with all the user's own
functions and values that it uses. A pickle's bytes vary, so the key comes from `facts.py`.
"""

import base64
import hashlib
import inspect
import io
import pickle
import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from types import FunctionType
from typing import Any

from antjam.core.errors import InputError

# By their paths, the plug-ins that the call in progress was given as classes.
LENT: ContextVar[dict[str, bytes]] = ContextVar("LENT")

_HEAD = "# A class that antjam was given in Python: "
_CODE = """\
import {module}

{name} = {module}.restore(__name__, b"{data}")
"""


@contextmanager
def lending() -> Iterator[None]:
    """Within the block, the paths that `lend` returns can be read as plug-ins."""
    token = LENT.set({})
    try:
        yield
    finally:
        LENT.reset(token)


def lend(cls: type) -> str:
    """Capture a class, and return the path that stands for it."""
    from antjam.orchestration.plugins.facts import Packer

    try:
        digest, data = Packer(file := io.BytesIO()).pack(cls), file.getvalue()
    except (TypeError, ValueError, AttributeError, RecursionError, pickle.PicklingError) as error:
        raise InputError(
            f"the class {cls.__name__} cannot be sent to other processes: {error}. Make that in "
            "start, or put the class in a file and name the file"
        ) from None
    body = "".join(f"# {line}\n" for line in _methods_of(cls).splitlines())
    body += _CODE.format(module=__name__, name=cls.__name__, data=base64.b64encode(data).decode())
    code = body.encode(errors="replace")
    lent, path = LENT.get(), f"<python>/{cls.__name__}.py"
    if path in lent and digest_in(lent[path]) != digest:
        path = f"<python>/{digest[:6]}/{cls.__name__}.py"
    lent[path] = _signed(digest, code)
    return path


def with_pickle(code: bytes, change: Callable[[bytes], bytes]) -> bytes:
    """Change what a captured class hides in its pickle, such as its script's path."""

    def changed(match: re.Match[bytes]) -> bytes:
        return base64.b64encode(change(base64.b64decode(match[0])))

    if not (digest := digest_in(code)):
        return code
    return _signed(digest, re.sub(rb'(?<=b")[^"]*(?="\)\n\Z)', changed, code.partition(b"\n")[2]))


def digest_in(code: bytes) -> str | None:
    """Return the digest of a captured class, unless this is other code or has been edited."""
    head = re.match(rf"{_HEAD}(\w+) (\w+)\n".encode(), code)
    return head[1].decode() if head and head[2].decode() == _checksum(code[head.end() :]) else None


def restore(module: str, data: bytes) -> type:
    """Make the class anew, as one that the plug-in's module defines."""
    cls: Any = pickle.loads(base64.b64decode(data))
    cls.__module__, cls.__qualname__ = module, cls.__name__
    for method in vars(cls).values():
        # Globals that were pickled are a copy. By this name, `reads` knows whose a call is.
        if isinstance(method, FunctionType) and "__spec__" not in method.__globals__:
            method.__globals__["__name__"] = module
    return cls


def _methods_of(cls: type) -> str:
    """For a reader of the output's sources/, as far as Python still has their text."""
    texts = []
    for method in filter(inspect.isfunction, vars(cls).values()):
        with suppress(OSError, TypeError):
            texts.append(textwrap.dedent(inspect.getsource(method)))
    return "\n".join(texts)


def _signed(digest: str, code: bytes) -> bytes:
    return f"{_HEAD}{digest} {_checksum(code)}\n".encode() + code


def _checksum(code: bytes) -> str:
    return hashlib.sha256(code).hexdigest()[:16]
