# @package _global_
# Each algorithm beside its own restart at every change, at equal evaluations.
instances: [kroA100]
environments: [cyclic_traffic, dbgp]
algorithms: [saco, paco, miaco, riaco, eiaco, hiaco, memetic, ant_system, acs, multi_colony]
f_unit: evaluations
f: [500, 2500]
m: [0.1, 0.5]
environment_seed: per_run
seeds: 20
params:
  saco: &both {restart: [false, true]}
  paco: *both
  miaco: *both
  riaco: *both
  eiaco: *both
  hiaco: *both
  memetic: *both
  ant_system: *both
  acs: *both
  multi_colony: *both
statistics:
  test: paired_t
