# A dozen vamp layers that match GAMP without being told the prior.
#
# A vamp layer is a linear estimate followed by a shrinkage whose input looks
# like the signal plus white noise. The best spline for that is a least-squares
# fit to examples, so there is no gradient descent and nothing to tune. GAMP is
# given the true prior, and on this problem no method does much better.

seed: 1

operator:
  kind: gaussian
  n: 512
  rate: 0.7                 # at 0.5, raise layers to 30
  # condition: 100          # an ill-conditioned H, which GAMP does not survive

signals:
  kind: bernoulli-gaussian  # or bernoulli-laplace, spikes, non-negative, student-t
  sparsity: 0.2

noise:
  snr_db: 30

network:
  kind: vamp                # needs an H that looks random; auto checks that for you
  layers: 12
