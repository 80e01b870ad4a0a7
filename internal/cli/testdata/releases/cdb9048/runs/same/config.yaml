# splista run b06e0135495f6590
seed: 1
operator:
  kind: convolution
  n: 24
  kernel: [0.2, 1, -0.4, 0.1]
  mode: same
  basis: identity
signals:
  kind: bernoulli-gaussian
  sparsity: 0.2
  layout: auto
noise:
  snr_db: 30
network:
  kind: vamp
  layers: 4
  precision: float64
  spacing: geometric
  knots: 12
  symmetry: odd
  monotone: false
  scaling: false
  start: l1
training:
  steps: 20
evaluation:
  trials: 10
  baselines: [genie]
