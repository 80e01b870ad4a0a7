// Package linop provides the linear operators H of y = Hx + e: dense and sparse
// matrices, convolutions, masks, part of the DFT, the identity, the DCT basis,
// diagonal scalings and their products. An image is a signal with a Shape, and
// [NewComplex] makes any of them complex.
//
// Any type with the three methods of Operator works wherever these do. The
// built-in operators never change once made, and remember their norm.
package linop

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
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

// holder is an alias so that embedding it exports no field.
type holder = ability.Holder //nolint:unused // package ability finds it

// Materialize returns the entries of op in a new matrix.
func Materialize(op Operator) *mat.Dense {
	if h := ability.Of(op).Entries; h != nil {
		return mat.DenseCopyOf(h)
	}
	m, n := op.Dims()
	h := mat.NewDense(m, n, nil)
	eachColumn(op, h.SetCol)
	return h
}

// ColumnNorms returns the Euclidean norm of each column of op. For a
// product or a program's own operator it may apply op n times.
func ColumnNorms(op Operator) []float64 {
	if norms := ability.Of(op).ColumnNorms; norms != nil {
		return norms()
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
