# @package _global_
# MAX-MIN Ant System with 1 to 200 ants, beside the figures published in 2016.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [600, 6000]
f_unit: evaluations
periods: 25
algorithms: [saco]
params:
  saco: {ants: [1, 2, 4, 8, 10, 20, 40, 50, 100, 200], rho: 0.8}
# The paper has 30, which take too long for a laptop.
seeds: 20
statistics:
  test: paired_t
  measure: offline_error
report:
  published: dbgp-colony-size-2016
