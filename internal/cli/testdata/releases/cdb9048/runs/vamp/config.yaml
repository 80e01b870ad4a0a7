# splista run f1f67cdb6e476789 8f2e0b35ce358b22
seed: 1
operator:
  kind: file
  file: "../../H.csv"
  basis: identity
signals:
  kind: file
  file: "../../X.csv"
  layout: auto
noise:
  snr_db: 30
network:
  kind: vamp
  layers: 4
  precision: float32
  spacing: geometric
  knots: 12
  symmetry: free
  monotone: false
  scaling: false
  start: l1
evaluation:
  trials: 10
  baselines: [genie]
