# @package _global_
# MAX-MIN Ant System with adaptive evaporation, beside the figures published in 2014.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
algorithms: [adaptive_saco]
params:
  adaptive_saco: {ants: 50}
statistics:
  test: paired_t
report:
  published: dbgp-adaptive-2014
