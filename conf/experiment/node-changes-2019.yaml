# @package _global_
# S-ACO and P-ACO as cities are replaced unannounced, beside the figures published in 2019.
instances: [kroA200]
environments: [node_changes]
environment_seed: per_run
# That is 2.5 n and 25 n evaluations, so n / 2 and 5 n iterations for another instance.
f: [100, 1000]
periods: 100
algorithms: [saco, paco]
params:
  node_changes: {announce: false, change_first: true}
  saco: {ants: 5, rho: 0.8, restart_after: 0, restart_on_stagnation: false}
  paco: {ants: 5}
statistics:
  test: paired_t
report:
  published: node-changes-2019
