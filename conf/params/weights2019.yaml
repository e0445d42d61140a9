# The evaporation rate of the 2019 experiments.
saco:
  rho: 0.8
