"""The `executor` group of the configuration."""

import math
import re
import sys
from dataclasses import dataclass

from antjam.core.errors import InputError, unknown
from antjam.core.parameters import parameter
from antjam.orchestration.output import redact

KINDS = ("local", "slurm", "cluster", "inline")
MAX_LOCAL_CPUS = 1024

_ADDRESS = re.compile(r"(?:ray://)?(?:[\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>\d{1,5})")


@dataclass
class ExecutorSettings:
    """Where replicates run. None of this affects a result."""

    kind: str = parameter("local", "local, slurm, cluster or inline; `executor=` sets it")
    cpus: int | None = parameter(None, "replicates at a time; null is one per core")
    address: str | None = parameter(None, "of a cluster: host:port, ray://host:port, or auto")
    time_limit: float | None = parameter(None, "seconds for one replicate, compilation aside")

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise unknown("executor", self.kind, KINDS)
        if self.cpus is not None:
            self._check_cpus(self.cpus)
        if self.address is not None:
            self._check_address(self.address)
        if sys.platform == "win32" and (self.kind != "inline" or self.time_limit):
            raise InputError(
                "on Windows only executor=inline works, with no time limit; or use WSL"
            )
        limit = self.time_limit
        if limit is not None and not (type(limit) in (int, float) and 0 < limit < math.inf):
            raise InputError(
                f"executor.time_limit={limit} must be a number of seconds above 0, or null"
            )

    def _check_cpus(self, cpus: int) -> None:
        if type(cpus) is not int or cpus < 1:
            raise InputError(f"executor.cpus={cpus} must be a whole number from 1, or null for all")
        if self.kind == "local" and cpus > MAX_LOCAL_CPUS:
            raise InputError(
                f"executor.cpus={cpus} is over the limit of {MAX_LOCAL_CPUS} for one machine; "
                "leave it out to use all cores"
            )

    def _check_address(self, address: str) -> None:
        given = f"executor.address={redact(str(address))}"
        if self.kind != "cluster":
            raise InputError(f"{given} has no effect on executor={self.kind}; add executor=cluster")
        if str(address).startswith(("http://", "https://")):
            raise InputError(
                f"{given} is an address of the Jobs API; use `antjam submit address=...`, "
                "or give ray://host:10001"
            )
        match = _ADDRESS.fullmatch(str(address))
        if address != "auto" and not (match and 0 < int(match["port"]) < 65536):
            raise InputError(f"{given} must be auto, host:port or ray://host:port")
