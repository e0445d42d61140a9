from antjam.core.algorithms import SACO


class Steady(SACO):
    rho: float = 0.1
