"""One short file for each algorithm, composed from `antjam.core.colony`."""

from antjam.core.algorithms.acs import ACS
from antjam.core.algorithms.adaptive_saco import AdaptiveSACO
from antjam.core.algorithms.algorithm import Algorithm
from antjam.core.algorithms.ant_algorithm import AntAlgorithm
from antjam.core.algorithms.ant_system import AntSystem
from antjam.core.algorithms.eiaco import EIACO
from antjam.core.algorithms.hiaco import HIACO
from antjam.core.algorithms.memetic import Memetic
from antjam.core.algorithms.miaco import MIACO
from antjam.core.algorithms.multi_colony import MultiColony
from antjam.core.algorithms.paco import PACO
from antjam.core.algorithms.riaco import RIACO
from antjam.core.algorithms.saco import SACO
from antjam.core.component import registry

ALGORITHMS: dict[str, type[Algorithm]] = registry(
    __name__,
    *("saco", "paco", "miaco", "riaco", "eiaco", "hiaco", "memetic"),
    *("ant_system", "acs", "multi_colony", "adaptive_saco"),
)

__all__ = [
    "ACS",
    "EIACO",
    "HIACO",
    "MIACO",
    "PACO",
    "RIACO",
    "SACO",
    "AdaptiveSACO",
    "Algorithm",
    "AntAlgorithm",
    "AntSystem",
    "Memetic",
    "MultiColony",
]
