# splista run 69352e4b7fdfe0f6
seed: 1
operator:
  kind: gaussian
  n: 24
  rate: 0.7
  basis: dct
signals:
  kind: bernoulli-gaussian
  sparsity: 0.2
  layout: auto
noise:
  snr_db: 30
network:
  kind: ista
  layers: 20
  precision: float32
  spacing: geometric
  knots: 12
  symmetry: odd
  monotone: true
  scaling: true
  start: l1
training:
  optimizer: adam
  loss: log
  steps: 20
  batch: 8
  rate: 0.05
evaluation:
  trials: 10
  baselines: [genie]
