# The grid of the MIACO paper. Every axis takes one value or a list; `antjam list keys` explains them.
defaults:
  - _self_
  - executor: local
  - params: paper
  - experiment: paper

instances: [eil76, kroA200, att532]
cities:
  fraction: 1.0
  metric: null
  layout: null
  columns: null
vehicles:
  capacity: null
  depot: null
  demand_seed: null
  max_demand: null
environments: [cyclic_traffic]
environment_seed: 0
f: [20, 100]
f_unit: iterations
f_by_unit: null
m: [0.1, 0.25, 0.5, 0.75]
algorithms: [saco, paco, miaco]
variants: {}
seeds: 30
iterations: 1000
periods: null
duration: null
diversity: false
output: results/${experiment}
