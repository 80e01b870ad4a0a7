// Package numeric holds small operations on numbers and matrices that gonum lacks.
package numeric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first NaN or infinity, or −1.
func FirstNonFinite(values []float64) int {
	return slices.IndexFunc(values, func(v float64) bool { return !Finite(v) })
}

// RMS returns the root mean square of the entries of a.
func RMS(a *mat.Dense) float64 {
	rows, cols := a.Dims()
	return a.Norm(2) / math.Sqrt(float64(rows)*float64(cols))
}

// Rows returns rows from to to−1, which share storage with a.
func Rows(a *mat.Dense, from, to int) *mat.Dense {
	return a.Slice(from, to, 0, a.RawMatrix().Cols).(*mat.Dense)
}

// Head returns up to count of the first rows, which share storage with a.
func Head(a *mat.Dense, count int) *mat.Dense { return Rows(a, 0, min(count, a.RawMatrix().Rows)) }
