# @package _global_
# Ten algorithms at equal iterations, evaluations and CPU time, as errors against the optimum.
instances: [eil76, kroA200]
algorithms: [saco, paco, miaco, riaco, eiaco, hiaco, memetic, ant_system, acs, multi_colony]
f_unit: [iterations, evaluations, milliseconds]
# Each is what the paper's 25 ants get in 100 iterations on kroA200, roughly so for the time.
f: 100
f_by_unit: {evaluations: 2500, milliseconds: 10}
periods: 25
m: [0.1, 0.25, 0.5, 0.75]
environment_seed: per_run
# So many fit into ten minutes on 2 cores.
seeds: 12
statistics:
  measure: relative_error
  test: paired_t
  correction: holm
