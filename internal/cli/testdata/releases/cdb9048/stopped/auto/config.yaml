# splista run 71b1d4a26ae3ee87
seed: 1
operator:
  kind: gaussian
  n: 24
  rate: 0.7
  basis: identity
signals:
  kind: bernoulli-gaussian
  sparsity: 0.2
  layout: auto
noise:
  snr_db: 30
network:
  layers: 4
  precision: float64
  knots: 12
  monotone: false
  scaling: false
  start: l1
training:
  steps: 200
evaluation:
  trials: 10
  baselines: [genie]
