# The traffic that fits the MIACO paper's Table 1. It is inferred, not stated by the authors.
cyclic_traffic:
  levels: [uniform, uniform, uniform, uniform]
  lower: 2.5
  upper: 5
# This reading fits better than the default, also on draws that it was not chosen on.
miaco:
  follow_best: true
