# A sparse complex spectrum, recovered from 40% of its samples in time.
#
# x is the spectrum, and y = ifft(x, norm="ortho") at times drawn at random. The
# matrix is never formed and vamp needs no SVD of it, so signals may be long. The
# shrinkage acts on magnitudes and keeps phases.

seed: 1

operator:
  kind: fourier
  inverse: true             # without it, x is in time and y part of its spectrum
  n: 512
  rate: 0.4                 # or your own times, as mask: m.npy

signals:
  kind: bernoulli-gaussian
  sparsity: 0.1
  complex: true

noise:
  snr_db: 30

network:
  kind: vamp
  layers: 20

evaluation:
  baselines: [lasso, vamp, genie, linear]
