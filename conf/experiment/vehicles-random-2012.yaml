# @package _global_
# Immigrants on vehicles in traffic that never recurs, as published in 2012. It needs CVRPLIB's files.
instances: null
environments: [random_traffic]
environment_seed: per_run
f: [10, 100]
algorithms: [acs, riaco, eiaco]
params:
  random_traffic: {both_directions: false}
  acs: {ants: 50, beta: 5, rho: 0.7, xi: 0.7}
  riaco: {ants: 50, tau_init: linear}
  eiaco: {ants: 50, tau_init: linear}
statistics:
  test: paired_t
report:
  published: vehicles-random-2012
  tours: false
