"""Ray's Jobs API, with the time-outs, retries and plain errors that its client lacks."""

import logging
import os
import time
from collections.abc import Callable
from typing import Any, TypeVar

from antjam.core.errors import InputError
from antjam.orchestration.execution.cluster import PATIENCE_SECONDS, TOKEN_HINT
from antjam.orchestration.execution.ray_internals import jobs_client
from antjam.orchestration.execution.retries import describe
from antjam.orchestration.output import redact

Answer = TypeVar("Answer")

# Once the cluster has answered, it may be silent for so long, or away.
OUTAGE_SECONDS = 60.0


class JobsApi:
    def __init__(self, address: str) -> None:
        # Ray's client would go to these, whatever address it is given.
        for name in ("RAY_ADDRESS", "RAY_API_SERVER_ADDRESS"):
            os.environ.pop(name, None)
        logging.getLogger("ray.dashboard.modules.dashboard_sdk").setLevel(logging.ERROR)
        self._address = redact(address)
        self._patience = PATIENCE_SECONDS
        self._client = self._call(lambda: jobs_client(address, lambda: self._patience))
        self._patience = OUTAGE_SECONDS

    def submit(self, job: str, entrypoint: str, runtime_env: dict[str, Any]) -> None:
        def submit_once() -> None:
            try:
                self._client.submit_job(
                    submission_id=job, entrypoint=entrypoint, runtime_env=runtime_env
                )
            except RuntimeError as error:
                if "already exists" not in str(error):  # or only the first try's answer was lost
                    raise

        self._call(submit_once)

    def info(self, job: str) -> Any:
        return self._call(lambda: self._client.get_job_info(job))

    def log(self, job: str) -> str:
        """Return the whole log, or none of it while the job's node does not answer."""

        def read() -> str:
            try:
                return self._client.get_job_logs(job)
            except RuntimeError:
                return ""

        return self._call(read)

    def _call(self, request: Callable[[], Answer]) -> Answer:
        import requests
        from ray.exceptions import AuthenticationError

        passing = ConnectionError, requests.ConnectionError, requests.Timeout
        deadline = None
        while True:
            try:
                return request()
            except (AuthenticationError, requests.exceptions.InvalidHeader, UnicodeError):
                problem = TOKEN_HINT  # Ray's own text could quote the token
            except (*passing, requests.exceptions.ChunkedEncodingError):
                deadline = deadline or time.monotonic() + self._patience
                if time.monotonic() < deadline:
                    time.sleep(0.25)
                    continue
                problem = "nothing answers there. It is on the dashboard's port, 8265 by default"
            except (RuntimeError, OSError, ValueError, KeyError) as error:
                problem = describe(error)
            raise InputError(f"cannot use the Jobs API at {self._address}: {problem}.") from None
