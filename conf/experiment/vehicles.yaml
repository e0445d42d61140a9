# @package _global_
# Vehicles on bundled cities with drawn demands: the paper's three algorithms, and memetic.
instances: [eil76, kroA150]
vehicles:
  capacity: 100
  demand_seed: 0
algorithms: [saco, paco, miaco, memetic]
