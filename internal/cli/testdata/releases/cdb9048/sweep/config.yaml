# splista sweep 1ca5d6b7a978462c
operator:
  n: 24
network:
  kind: vamp
  layers: 2
  knots: 12
evaluation:
  trials: 10
  baselines: [genie]
sweep:
  operator.rate: [0.8]
