"""Connecting to a running cluster, and saying soon and plainly why that fails."""

import os
import socket
import time
from urllib.parse import urlsplit

from antjam.orchestration.execution.child import ONE_THREAD

PATIENCE_SECONDS = 4.0
TOKEN_HINT = "set RAY_AUTH_TOKEN to the cluster's token, or put it in ~/.ray/auth_token"


def environment() -> dict[str, str]:
    return {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0", **os.environ, **ONE_THREAD}


def wait_for_port(host: str, port: int) -> None:
    """Raise OSError unless the port opens within a few seconds. Ray would try for minutes."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            socket.create_connection((host, port), timeout=PATIENCE_SECONDS).close()
            return
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.25)


def connect(address: str) -> None:
    import ray

    if address != "auto":
        url = urlsplit(f"//{address.removeprefix('ray://')}")
        wait_for_port(url.hostname or "", url.port or 0)
    ray.init(address=address, log_to_driver=False)
