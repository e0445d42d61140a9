# @package _global_
# One MAX-MIN colony against two, beside the figures published in 2014.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [500, 5000]
f_unit: evaluations
duration: 50000
algorithms: [saco, multi_colony]
params:
  saco: {ants: 50, rho: [0.2, 0.8]}
  multi_colony: {ants: 50, rho: [0.2, 0.8]}
statistics:
  test: paired_t
  measure: offline_error
report:
  published: dbgp-multi-colony-2014
