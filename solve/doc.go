// Package solve holds the classical estimators of x from y = Hx + e, which need
// no training.
//
// [Minimize] finds a minimizer of
//
//	½‖y − Hx‖² + Σ wₙ P(xₙ)
//
// for any penalty P of package shrink. [Choose] sets the penalty's λ from the
// measurements alone, and [Tune] on examples.
//
// [GAMP] and [VAMP] know the signals' prior, and [Genie] their
// support. [FitLinear] and [FitStationary] are linear, from the mean and covariance
// of examples, and [TuneTV] gives total variation.
//
// Every function takes many signals at once, one a row, and uses all cores. A
// signal's result depends neither on the other signals nor on the number of cores.
package solve
