# splista run 11397c9b567f31b0
seed: 1
operator:
  kind: convolution
  n: 24
  kernel: [1, 0.6, 0.2]
  mode: full
  basis: identity
signals:
  kind: bernoulli-gaussian
  sparsity: 0.2
  layout: auto
noise:
  snr_db: 30
network:
  kind: fista
  layers: 4
  precision: float32
  spacing: geometric
  knots: 12
  symmetry: odd
  monotone: false
  scaling: false
  start: l1
training:
  optimizer: adam
  loss: log
  steps: 20
  batch: 32
  rate: 0.03
evaluation:
  trials: 10
  baselines: [genie]
