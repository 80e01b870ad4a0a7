# ISTA with one learned shrinkage for all layers, trained by Adam (the default).
#
# The task is to recover a sparse x from y = Hx + e. ISTA repeats a gradient
# step on |y - Hx|^2 and a soft threshold. Here the threshold gives way to a
# spline, fitted so that the last layer's output is near x.
#
# Every key may be left out; docs/config.md lists them all. Paths are relative
# to this file. To try a change without editing: --set operator.rate=0.6

seed: 1                     # fixes H, the signals, the noise and so the model

operator:                   # for your own H, replace these keys with  file: H.npy
  kind: gaussian            # independent N(0, 1/M) entries
  n: 512                    # the length N of a signal
  rate: 0.7                 # measurements per unknown, M/N; lower is harder

signals:                    # for your own, replace these keys with  file: X.npy
  kind: bernoulli-gaussian  # each entry is N(0, 1) or exactly zero
  sparsity: 0.2             # the share of entries that are not zero

noise:
  snr_db: 30                # of the measurements; or give its size as  sigma: 0.02

network:
  kind: ista                # auto tries the other kinds, which need far fewer layers
  layers: 200               # iterations; the shrinkage is learned for this depth
  spacing: geometric        # knots crowd near zero, where the shrinkage bends
  # monotone: true          # makes it the prox of a penalty, at some cost in SNR
  # start: garrote          # the shrinkage to start from; l1 is the soft threshold

training:
  optimizer: adam           # steps, batch and rate are chosen for you; the run's
                            # config.yaml shows what they were

evaluation:
  trials: auto              # 500 test signals, which nothing is trained or tuned on
  # baselines: [gamp, genie, garrote]   # LASSO and the linear estimate always run
