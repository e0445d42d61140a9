# @package _global_
# MAX-MIN Ant System at two rates of evaporation, beside the figures published in 2014.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
algorithms: [saco]
params:
  saco: {ants: 50, rho: [0.2, 0.8]}
statistics:
  test: paired_t
report:
  published: dbgp-evaporation-2014
