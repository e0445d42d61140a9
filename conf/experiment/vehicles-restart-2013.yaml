# @package _global_
# MAX-MIN Ant System with restarts on vehicles, as published in 2013. It needs CVRPLIB's files.
instances: null
cities:
  metric: exact
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
algorithms: [saco]
params:
  saco: {ants: 44, detectors: 6, rho: 0.4, restart: true}
statistics:
  test: paired_t
report:
  published: vehicles-restart-2013
  tours: false
