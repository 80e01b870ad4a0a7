package blockop

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// Descent is the symmetric matrix S = I − step·AᵀA with A = scale·H, the linear
// part of a gradient step on ½‖y − Ax‖².
type Descent[T kernel.Float] struct {
	matrix *kernel.Packed[T] // S, or nil where A and Aᵀ are cheaper
	op     *Operator[T]
	step   T
}

// NewDescent returns S for the operator scale·op.
func NewDescent[T kernel.Float](op linop.Operator, scale, step float64) *Descent[T] {
	m, n := op.Dims()
	h := entries(op)
	if h == nil || 2*m < n {
		return &Descent[T]{op: New[T](op, scale), step: T(step)}
	}
	return &Descent[T]{matrix: kernel.PackShifted[T](gramMatrix(op, h), -step*scale*scale, 1)}
}

// Mul sets dst = x·S. The block scratch has a row of length M for each row of x.
// No two of the blocks may overlap.
func (d *Descent[T]) Mul(dst, x, scratch kernel.Block[T]) {
	if d.matrix != nil {
		kernel.Mul(dst, x, d.matrix)
		return
	}
	d.inTwoProducts(dst, x, kernel.Block[T]{}, scratch)
}

// MulAdd sets dst = x·S + b, with blocks as for Mul.
func (d *Descent[T]) MulAdd(dst, x, b, scratch kernel.Block[T]) {
	if x.Rows > 0 && &dst.Data[0] == &b.Data[0] {
		panic("blockop: a descent step cannot overwrite its offset")
	}
	if d.matrix != nil {
		kernel.MulAdd(dst, x, d.matrix, b)
		return
	}
	d.inTwoProducts(dst, x, b, scratch)
}

func (d *Descent[T]) inTwoProducts(dst, x, b, scratch kernel.Block[T]) {
	scratch = scratch.Slice(0, x.Rows)
	d.op.Apply(scratch, x)
	d.op.Adjoint(dst, scratch)
	for i := range x.Rows {
		row := dst.Row(i)
		kernel.Axpby(row, 1, x.Row(i), -d.step, row)
		if b.Data != nil {
			kernel.Axpby(row, 1, row, 1, b.Row(i))
		}
	}
}
