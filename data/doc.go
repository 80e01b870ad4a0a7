// Package data makes and scores the signals of the problem y = Hx + e: signal
// models, sources of training examples, white Gaussian noise, quality measures
// and array files. Matrices hold one signal a row.
//
// Like gonum, the package panics on matrices whose shapes do not fit. Check data
// from outside with [Pairs.Validate].
package data
