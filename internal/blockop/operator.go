// Package blockop applies a linear operator to many signals at once, by the
// fastest kernel that suits it.
//
// Methods run on the calling goroutine and do not allocate once warm. Their
// receivers are read-only, so goroutines that each hold some of the signals can
// share them. Blocks must come from kernel.NewBlock.
package blockop

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
)

// maxDenseFFT is the number of entries up to which a matrix product beats an
// operator that works by FFT.
const maxDenseFFT = 512 * 512

// Operator is scale·H for blocks of signals.
type Operator[T kernel.Float] struct {
	m, n           int
	apply, adjoint blockMap[T]
}

type blockMap[T kernel.Float] func(dst, x kernel.Block[T])

// New returns scale·op. A matrix is packed when each direction is first used.
func New[T kernel.Float](op linop.Operator, scale float64) *Operator[T] {
	m, n := op.Dims()
	o := &Operator[T]{m: m, n: n}
	if h := entries(op); h != nil {
		o.apply, o.adjoint = multiplyBy[T](h.T(), scale), multiplyBy[T](h, scale)
	} else if f := ability.Of(op).Filter; f.Banded() && len(f.Taps) <= kernel.MaxTaps {
		o.apply, o.adjoint = filters[T](f, scale)
	} else if s := ability.Of(op).Selection; s != nil {
		o.apply = selectRows[T](s.Keep, scale)
		o.adjoint = o.apply
	} else if d := ability.Of(op).DFT; d != nil {
		o.apply, o.adjoint = partialDFT[T](d, scale)
	} else if p := ability.Of(op).Parts; p != nil {
		o.apply, o.adjoint = byParts[T](p, scale)
	} else {
		o.apply, o.adjoint = rowByRow[T](op.Apply, m, n, scale), rowByRow[T](op.Adjoint, n, m, scale)
	}
	return o
}

// Dims returns the lengths of a measurement and of a signal.
func (o *Operator[T]) Dims() (m, n int) { return o.m, o.n }

// Apply sets each row of dst to the operator times that row of x.
func (o *Operator[T]) Apply(dst, x kernel.Block[T]) {
	o.check(x, dst)
	o.apply(dst, x)
}

// Adjoint sets each row of dst to the transpose times that row of y.
func (o *Operator[T]) Adjoint(dst, y kernel.Block[T]) {
	o.check(dst, y)
	o.adjoint(dst, y)
}

func (o *Operator[T]) check(x, y kernel.Block[T]) {
	if x.Cols != o.n || y.Cols != o.m || x.Rows != y.Rows {
		panic("blockop: blocks do not match the operator")
	}
}

// Apply returns op applied to each row of x, computed on all cores.
func Apply(op linop.Operator, x *mat.Dense) *mat.Dense {
	o := unscaled(op)
	return kernel.MapRows(x, o.m, o.Apply)
}

// Adjoint returns the transpose of op applied to each row of y, computed on all cores.
func Adjoint(op linop.Operator, y *mat.Dense) *mat.Dense {
	o := unscaled(op)
	return kernel.MapRows(y, o.n, o.Adjoint)
}

// Crop returns the part of each row of x that is in op's linop.Window. Where that
// is all of it, the result is x itself.
func Crop(op linop.Operator, x *mat.Dense) *mat.Dense {
	top, left, size := linop.Window(op)
	shape := linop.ShapeOf(op)
	if size == shape {
		return x
	}
	count, _ := x.Dims()
	cropped := mat.NewDense(count, size.Len(), nil)
	for i := range count {
		dst, src := cropped.RawRowView(i), x.RawRowView(i)
		for r := range size.Rows {
			copy(dst[r*size.Cols:][:size.Cols], src[(top+r)*shape.Cols+left:])
		}
	}
	return cropped
}

// unscaled is cached because training simulates a few signals at every step.
func unscaled(op linop.Operator) *Operator[float64] {
	return memo.Get(op, "batch", func() *Operator[float64] { return New[float64](op, 1) })
}

// entries returns the matrix of op if a product is the fastest way to apply it.
func entries(op linop.Operator) *mat.Dense {
	can := ability.Of(op)
	if can.Entries != nil {
		return can.Entries
	}
	if m, n := op.Dims(); !can.ByFFT || m > maxDenseFFT/n {
		return nil
	}
	return memo.Get(op, "entries", func() *mat.Dense { return linop.Materialize(op) })
}

func multiplyBy[T kernel.Float](w mat.Matrix, scale float64) blockMap[T] {
	packed := sync.OnceValue(func() *kernel.Packed[T] { return kernel.Pack[T](w, scale) })
	return func(dst, x kernel.Block[T]) { kernel.Mul(dst, x, packed()) }
}

func filters[T kernel.Float](f *ability.Filter, scale float64) (apply, adjoint blockMap[T]) {
	taps := make([]T, len(f.Taps))
	kernel.Convert(taps, f.Taps, scale)
	reversed := slices.Clone(taps)
	slices.Reverse(reversed)
	skip := f.Skip.Cols
	return filter(reversed, len(taps)-1-skip), filter(taps, skip)
}

func filter[T kernel.Float](taps []T, lag int) blockMap[T] {
	return func(dst, x kernel.Block[T]) {
		for i := range x.Rows {
			kernel.Filter(dst.Row(i), x.Row(i), taps, lag)
		}
	}
}

// selectRows scales the samples marked in keep, or all if it is nil, and clears the rest.
func selectRows[T kernel.Float](keep []bool, scale float64) blockMap[T] {
	return func(dst, x kernel.Block[T]) {
		for i := range x.Rows {
			kernel.Convert(dst.Row(i), x.Row(i), scale)
			if keep != nil {
				kernel.Select(dst.Row(i), dst.Row(i), keep)
			}
		}
	}
}

func rowByRow[T kernel.Float](f func(dst, x []float64), outputs, inputs int, scale float64) blockMap[T] {
	type buffers struct{ in, out []float64 }
	pool := memo.NewPool(func() *buffers { return &buffers{make([]float64, inputs), make([]float64, outputs)} })
	return func(dst, x kernel.Block[T]) {
		b := pool.Get()
		defer pool.Put(b)
		for i := range x.Rows {
			kernel.Convert(b.in, x.Row(i), 1)
			f(b.out, b.in)
			kernel.Convert(dst.Row(i), b.out, scale)
		}
	}
}
