"""RIACO, the ant colony with random immigrants, a peer of MIACO."""

from antjam.core.algorithms.immigrants_aco import ImmigrantsACO


class RIACO(ImmigrantsACO):
    """RIACO, random immigrants ACO: random tours replace the worst that lay the pheromone."""

    def _random_immigrants(self) -> int:
        return self._our.immigrants
