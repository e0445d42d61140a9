# @package _global_
# MAX-MIN Ant System with 2-opt and 3-opt, beside the figures published in 2015.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
algorithms: [saco]
params:
  saco: {ants: 50, local_search: [none, 2opt, 3opt]}
statistics:
  test: paired_t
  measure: offline_error
report:
  published: dbgp-local-search-2015
