# @package _global_
# Random and elitism-based immigrants on vehicles, beside the 2015 program. It needs CVRPLIB's files.
instances: null
environments: [dbgp]
environment_seed: per_run
f: [10, 100]
m: [0.1, 0.75]
algorithms: [riaco, eiaco]
params:
  riaco: {ants: 50, short_memory: 6, immigrants: 2, tau_init: nearest_neighbour}
  eiaco:
    ants: 50
    short_memory: 6
    immigrants: 2
    tau_init: nearest_neighbour
    mutation: swap
    elite_lags: true
statistics:
  test: paired_t
report:
  published: vehicles-program-2015
  tours: false
