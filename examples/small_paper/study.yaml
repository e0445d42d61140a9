instances: [eil76]
f: 50
m: [0.01, 0.25]
periods: 8
seeds: 20
algorithms: [saco, adaptive_saco, cooling.py, untold]
variants:
  untold: {algorithm: cooling.py, detectors: 1}
record: [rho, detections]
statistics:
  measure: shock.py
  test: welch
  correction: holm
  control: cooling
report:
  math: true
  labels:
    saco: MMAS
    adaptive_saco: Adaptive $\rho$
    cooling: Cooling $\rho$
    untold: Cooling $\rho$, one detector
    rho: Evaporation rate $\rho$
  colours: {cooling: "#0072B2"}
  traces: {periods: [1, 4]}
