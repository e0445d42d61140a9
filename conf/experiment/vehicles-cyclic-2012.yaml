# @package _global_
# MIACO on vehicles in recurring traffic, as published in 2012. It needs CVRPLIB's files.
instances: null
environment_seed: per_run
f: [10, 100]
algorithms: [acs, riaco, miaco]
params:
  cyclic_traffic:
    levels: [uniform, uniform, uniform, uniform]
    both_directions: false
  acs: {ants: 50, beta: 5, rho: 0.7, xi: 0.7}
  riaco: {ants: 50}
  miaco: {ants: 46}
statistics:
  test: paired_t
report:
  published: vehicles-cyclic-2012
  tours: false
