# splista run 2497279cc35191cd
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
  sigma: 5e-05
network:
  kind: fista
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
