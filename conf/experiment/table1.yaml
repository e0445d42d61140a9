# @package _global_
# The set-up that fits the MIACO paper's Table 1, beside the published figures.
defaults:
  - override /params: table1

cities:
  fraction: 0.5
  metric: euc_2d
report:
  published: miaco2011
