# @package _global_
# S-ACO and P-ACO under weight changes, beside the figures published in 2019.
defaults:
  - override /params: weights2019

instances: [kroA200]
environments: [weight_changes]
f: [20, 200]
algorithms: [saco, paco]
periods: 100
report:
  published: weights2019
