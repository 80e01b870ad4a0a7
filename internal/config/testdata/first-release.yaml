# Every key of the first release, in the forms it took. Never edit this file:
# configs that users have saved must go on meaning the same.
seed: 7
operator: {n: 64, basis: dct}
signals: {layout: rows}
network:
  kind: fista
  layers: 12
  precision: float64
  spacing: uniform
  knots: 40
  symmetry: free
  monotone: true
  slope: [0, 1.5]
  scaling: true
  start: {name: lp, p: 0.3}
training: {optimizer: sgd, loss: squared, steps: 1e3, batch: 4, rate: 3e-3}
evaluation:
  trials: 50
  signals: test.npz:x
  measurements: test.npz:y
  layout: columns
  baselines: [lasso, gamp, vamp, genie, linear, garrote, {name: log, slope: 3}]
---
operator: {kind: gaussian, rate: 0.5, condition: 100}
signals: {kind: bernoulli-laplace, sparsity: 0.1}
noise: {snr_db: 0}
---
operator: {kind: uniform, m: 30}
signals: {kind: student-t, degrees: 2.5}
noise: {sigma: 0}
---
operator: {kind: convolution, kernel: ricker, frequency: 25, interval: 0.002, mode: same}
---
operator: {kernel: [0.5, -0.5]}
---
operator: {kernel: h.csv}
---
operator: {file: "D.mat:D"}
signals: {file: X.npy, measurements: Y.npy}
