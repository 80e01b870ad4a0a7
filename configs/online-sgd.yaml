# The same network, trained by plain online gradient descent on uniform knots.
#
# Each step draws one signal, backpropagates its squared error through all the
# layers, moves the spline's coefficients against the gradient and projects
# them onto the constraints. It is the method in its simplest form, and takes
# more steps than the preset mmse-ista for a similar result.

seed: 1

operator:
  kind: gaussian
  n: 512
  rate: 0.7                 # M/N

signals:
  kind: bernoulli-gaussian
  sparsity: 0.2

noise:
  snr_db: 30

network:
  kind: ista
  layers: 200
  spacing: uniform          # much finer knots than the default turn gradient noise
                            # into slopes above 1, which 200 layers compound

training:
  optimizer: sgd
  loss: squared             # |x - estimate|^2; log weighs every signal alike
  batch: 1
  steps: 1000
