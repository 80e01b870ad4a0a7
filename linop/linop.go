// Package linop provides the linear operators H of y = Hx + e: dense matrices,
// convolutions, the DCT basis, diagonal scalings and their products.
//
// Any type with the three methods of Operator works wherever these do. The
// built-in operators never change once made, and remember their norm.
package linop

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/internal/parallel"
)

// Operator is a linear map H from signals of length n to measurements of length
// m. Its methods must be safe for concurrent use. They overwrite all of dst,
// which does not overlap the input, and may panic if a length is wrong.
type Operator interface {
	// Dims returns the number of rows and columns of H.
	Dims() (m, n int)
	// Apply sets dst = Hx.
	Apply(dst, x []float64)
	// Adjoint sets dst = Hᵀy.
	Adjoint(dst, y []float64)
}

// cache is an alias so that embedding it exports no field.
type cache = memo.Cache //nolint:unused // memo.Get finds it

// holder is an alias so that embedding it exports no field.
type holder = ability.Holder

// Materialize returns the entries of op in a new matrix.
func Materialize(op Operator) *mat.Dense {
	if d, ok := op.(*Dense); ok {
		return mat.DenseCopyOf(d.matrix)
	}
	m, n := op.Dims()
	h := mat.NewDense(m, n, nil)
	eachColumn(op, h.SetCol)
	return h
}

// ColumnNorms returns the Euclidean norm of each column of op. For a dense
// matrix or a convolution it reads the entries; otherwise it may apply op n times.
func ColumnNorms(op Operator) []float64 {
	switch op := op.(type) {
	case *Dense:
		return op.columnNorms()
	case *Convolution:
		return op.columnNorms()
	case *DCT:
		return slices.Repeat([]float64{1}, op.n)
	case *Diagonal:
		return op.scaleNorms(slices.Repeat([]float64{1}, len(op.entries)))
	case *product:
		if d, ok := op.inner.(*Diagonal); ok {
			return d.scaleNorms(ColumnNorms(op.outer))
		}
	}
	_, n := op.Dims()
	norms := make([]float64, n)
	eachColumn(op, func(j int, column []float64) { norms[j] = floats.Norm(column, 2) })
	return norms
}

// eachColumn calls visit with every column of op, on all cores.
func eachColumn(op Operator, visit func(j int, column []float64)) {
	m, n := op.Dims()
	parallel.Ranges(n, 64, func(_, from, to int) {
		unit, column := make([]float64, n), make([]float64, m)
		for j := from; j < to; j++ {
			unit[j] = 1
			op.Apply(column, unit)
			unit[j] = 0
			visit(j, column)
		}
	})
}

// checkLengths panics unless signal and measurement fit op.
func checkLengths(op Operator, signal, measurement []float64) {
	if m, n := op.Dims(); len(signal) != n || len(measurement) != m {
		panic("linop: vector lengths do not match the operator")
	}
}
