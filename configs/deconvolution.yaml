# Spikes blurred by a short filter, recovered by a 30-layer fista network.
#
# A convolution is never stored as a matrix, so signals may be long. It is far
# from random, which rules out message passing (GAMP, VAMP and vamp layers).
# fista layers assume nothing about H: each has its own shrinkage, step and
# momentum, all learned by gradient descent.

seed: 1

operator:
  kind: convolution
  n: 300
  kernel: [0.25, 0.25, 0.25, 0.25]   # or a file, h.csv, or the seismic wavelet, ricker
  mode: full                # all n + 3 samples; same keeps the central n

signals:
  kind: bernoulli-gaussian
  sparsity: 0.05

noise:
  snr_db: 20

network:
  kind: fista
  layers: 30

evaluation:
  baselines: [lasso, garrote, genie, linear]   # any penalty may be listed; each is tuned
