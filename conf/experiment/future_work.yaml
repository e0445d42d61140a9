# @package _global_
# All seven algorithms under cyclic traffic, random traffic and replaced cities.
environments: [cyclic_traffic, random_traffic, node_changes]
algorithms: [saco, paco, miaco, riaco, eiaco, hiaco, memetic]
