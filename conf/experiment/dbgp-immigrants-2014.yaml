# @package _global_
# Ant System and three schemes of immigrants, beside the figures published in 2014.
instances: [kroA100, kroA200]
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
algorithms: [ant_system, riaco, eiaco, hiaco]
params:
  ant_system: {ants: 50}
  riaco: {ants: 50, short_memory: 6, immigrants: 2, tau_init: nearest_neighbour}
  eiaco: &elite
    ants: 50
    short_memory: 6
    immigrants: 2
    tau_init: nearest_neighbour
    mutation: swap
    elite_lags: true
  hiaco: *elite
statistics:
  test: paired_t
report:
  published: dbgp-immigrants-2014
