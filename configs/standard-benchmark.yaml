# The usual benchmark of learned ISTA: 250 by 500, density 0.1, 40 dB, 16 layers.
#
# Papers report NMSE on this setting. Here the matrix and the test signals are
# generated. To use the published ones, which come with the code of ALISTA:
#
#   splista train standard-benchmark --set operator.file=D.mat \
#       --set evaluation.signals=xtest_n500_p10.npy
#
# Training signals then still come from the model below.

seed: 1

operator:
  kind: gaussian
  n: 500
  m: 250
  # condition: 100

signals:
  kind: bernoulli-gaussian
  sparsity: 0.1

noise:
  snr_db: 40                # for no noise, give  sigma: 0  and  precision: float64

network:
  kind: vamp
  layers: 16

evaluation:
  trials: 1000
