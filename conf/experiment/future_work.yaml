# @package _global_
# All seven algorithms under cyclic traffic, random traffic and replaced cities.
instances: [eil76, kroA200]
environments: [cyclic_traffic, random_traffic, node_changes]
algorithms: [saco, paco, miaco, riaco, eiaco, hiaco, memetic]
# Each seed meets its own changes, so that the tests speak of the environments and not of one draw.
environment_seed: per_run
statistics:
  test: paired_t
  correction: holm
