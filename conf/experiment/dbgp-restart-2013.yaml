# @package _global_
# MAX-MIN Ant System that restarts when its detectors notice a change, as published in 2013.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
algorithms: [saco]
params:
  saco: {ants: 44, detectors: 6, rho: 0.4, restart: true}
statistics:
  test: paired_t
report:
  published: dbgp-restart-2013
