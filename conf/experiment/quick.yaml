# @package _global_
# A small grid that takes seconds.
instances: [eil76]
f: [20]
m: [0.1, 0.5]
seeds: 5
iterations: 200
