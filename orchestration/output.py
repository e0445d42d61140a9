"""The text of an `output`: a folder or a URI, which may hold credentials."""

import re
from pathlib import Path

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")
# A secret key may itself hold slashes, so the user part is `name:anything@` or `name@`.
_USER = re.compile(r"(?<=://)(?:[^/\s:@?]*:[^\s@?]*|[^/\s@?]*)@")
_SECRET = re.compile(r"(?i)([?&][\w-]*(?:key|secret|token|password|sig)[\w-]*=)[^&\s'\"]*")
FORMULA = re.compile(r"^(\s*[=+\-@])")  # a cell that starts so would run in a spreadsheet


def is_uri(output: str) -> bool:
    return _URI.match(output) is not None


def absolute(output: str) -> str:
    """Return the same output from any folder."""
    return output if is_uri(output) else str(Path(output).expanduser().absolute())


def inside(output: str, folder: str) -> str:
    """Return the output for a folder inside another, keeping a URI's options."""
    base, mark, options = output.partition("?") if is_uri(output) else (output, "", "")
    return f"{base.rstrip('/')}/{folder}{mark}{options}"


def redact(text: str) -> str:
    """Hide the credentials of any URI in a text that is to be shown or stored."""
    return _SECRET.sub(r"\1***", _USER.sub("***@", text))
