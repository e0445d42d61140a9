"""HIACO, the ant colony with hybrid immigrants, a peer of MIACO."""

from antjam.core.algorithms.eiaco import EIACO


class HIACO(EIACO):
    """HIACO, hybrid immigrants ACO: half as in RIACO, rounded down, and the rest as in EIACO."""

    def _random_immigrants(self) -> int:
        return self._our.immigrants // 2
