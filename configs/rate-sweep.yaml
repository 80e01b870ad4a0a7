# SNR against the measurement rate M/N, from 0.4 to 1. Run it with "splista eval".
#
# A sweep trains and compares at every point, and writes sweep.csv and a report
# with the curves. Finished points are kept: stop it, or add values, and run the
# same command again.

seed: 1

operator:
  kind: gaussian
  n: 512

signals:
  kind: bernoulli-gaussian
  sparsity: 0.2

noise:
  snr_db: 30

network:
  kind: ista
  layers: 200

evaluation:
  baselines: [lasso, gamp, genie, linear]

sweep:                      # any keys; with several, every combination is run
  operator.rate: [0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
