"""Connecting to a running cluster, and saying soon and plainly why that fails.

Left to itself, Ray tries a wrong address for minutes.
"""

import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from antjam.orchestration.execution.processes import ONE_THREAD
from antjam.orchestration.execution.ray_internals import (
    CLIENT_CALL,
    HEAD_CALL,
    KEEP_ALIVE,
    no_new_ray,
)
from antjam.orchestration.execution.retries import RayGoneError, describe

PATIENCE_SECONDS = 4.0
CONNECT_SECONDS = 30.0
LOST_SECONDS = 45.0  # without an answer from the head

TOKEN_HINT = (
    "the token is wrong or missing. Set RAY_AUTH_TOKEN to what `ray get-auth-token` prints on the "
    "head node, or RAY_AUTH_MODE=disabled if the cluster has no token"
)
_PORTS_HINT = "A head node takes host:6379 from its cluster, and ray://host:10001 from elsewhere"
_PATHS = ("RAY_AUTH_TOKEN_PATH", "RAY_TLS_CA_CERT", "RAY_TLS_SERVER_CERT", "RAY_TLS_SERVER_KEY")


def environment() -> dict[str, str]:
    """Return the user's variables, for a driver that runs in another folder."""
    paths = {name: str(Path(os.environ[name]).absolute()) for name in _PATHS if os.getenv(name)}
    return {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0", **KEEP_ALIVE, **os.environ, **paths, **ONE_THREAD}


def connect(address: str, give_up: Callable[[RayGoneError], object]) -> None:
    """Connect this process, or raise. If Ray hangs, now or later, a thread calls `give_up`."""
    import ray

    if address == "auto":
        address = os.environ.get("RAY_ADDRESS") or address
    client = address.startswith("ray://")

    def failure(reason: str, passing: bool = False) -> RayGoneError:
        return RayGoneError(f"cannot connect to Ray at {address}: {reason}", passing)

    if obstacle := _obstacle(address, client):
        raise failure(obstacle)
    # Now and then Ray Client's server fails to start, and takes 40 s to say so.
    watchdog = threading.Timer(CONNECT_SECONDS, give_up, [failure("it does not let us in", client)])
    watchdog.start()
    try:
        # Under Ray Client, the tasks belong to a process on the head, which takes these variables.
        alive: dict[str, Any] = {
            "runtime_env": {"env_vars": {name: os.environ[name] for name in KEEP_ALIVE}}
        }
        ray.init(address=address, log_to_driver=False, **(alive if client else {}))
    except ray.exceptions.AuthenticationError:
        raise failure(TOKEN_HINT) from None
    except Exception as error:
        raise failure(describe(error), "client server failed" in str(error)) from None
    finally:
        watchdog.cancel()
    if client:
        threading.Thread(target=_watch, args=(address, give_up), daemon=True).start()


def inventory() -> str:
    """Say what the cluster that this process is connected to has."""
    import ray

    with no_new_ray():
        nodes, has = sum(node["Alive"] for node in ray.nodes()), ray.cluster_resources()
    return (
        f"nodes: {nodes}, cores: {has.get('CPU', 0):.0f}, "
        f"memory for tasks: {has.get('memory', 0) / 2**30:.1f} GiB"
    )


def _watch(address: str, give_up: Callable[[RayGoneError], object]) -> None:
    """Ray Client would wait ten minutes for a head that is gone without a word."""
    place, seen = urlsplit(address), time.monotonic()
    while time.monotonic() < seen + LOST_SECONDS:
        time.sleep(PATIENCE_SECONDS)
        with suppress(OSError):
            socket.create_connection(
                (place.hostname, place.port or 10001), PATIENCE_SECONDS
            ).close()
            seen = time.monotonic()
    give_up(RayGoneError(f"{address} has not answered for {LOST_SECONDS:.0f} s", passing=True))


def _obstacle(address: str, client: bool) -> str | None:
    if address.startswith(("http://", "https://")):
        return "RAY_ADDRESS names the Jobs API; use `antjam submit`, or set executor.address"
    encrypted = os.environ.get("RAY_USE_TLS", "0").lower() in ("1", "true")
    if address != "auto" and not encrypted and (problem := _probe(address, client)):
        return f"{problem}. {_PORTS_HINT}"
    if not client and not _on_a_node():
        return (
            "no Ray node runs on this machine. Start one with `ray start`, or give "
            "executor.address=ray://host:10001"
        )
    return None


def _probe(address: str, client: bool) -> str | None:
    """Wait a little for the port, and see that it is not the head's other one."""
    import grpc

    options = [("grpc.enable_http_proxy", 0), ("grpc.initial_reconnect_backoff_ms", 200)]
    with grpc.insecure_channel(address.removeprefix("ray://"), options) as channel:

        def knows(call: str) -> bool:
            try:
                channel.unary_unary(call)(b"", timeout=PATIENCE_SECONDS)
            except grpc.RpcError as error:
                return error.code() != grpc.StatusCode.UNIMPLEMENTED
            return True

        try:
            grpc.channel_ready_future(channel).result(PATIENCE_SECONDS)
        except grpc.FutureTimeoutError:
            return "no Ray answers there"
        wanted, other = (CLIENT_CALL, HEAD_CALL) if client else (HEAD_CALL, CLIENT_CALL)
        if knows(other) and not knows(wanted):
            return "that port is not Ray Client's" if client else "that port needs ray://"
    return None


def _on_a_node() -> bool:
    """Without Ray Client, a driver needs a node on its own machine. Wait a little for one."""
    import psutil

    deadline = time.monotonic() + PATIENCE_SECONDS
    while not any(process.info["name"] == "raylet" for process in psutil.process_iter(["name"])):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.25)
    return True
