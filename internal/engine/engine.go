// Package engine runs the forward pass of every kind of network, in float32 or
// float64, on blocks of signals.
//
// It works on coefficients and measurements of unit RMS, whatever the user's
// units are; Frame converts. Each core takes its own signals through all layers,
// and a signal's result does not depend on the others in its block.
package engine

import (
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

// Limits on the size of a network, far above real use.
const (
	MaxLayers = 100_000
	// MaxKnots bounds the knots a side, summed over the splines of all layers.
	MaxKnots = 1_000_000
)

// CheckKnots refuses splines that together exceed MaxKnots.
func CheckKnots(splines, knots int) error {
	if knots > MaxKnots/splines {
		return fault.Inputf("%d splines of %d knots a side exceed the limit of %d knots in all", splines, knots, MaxKnots)
	}
	return nil
}

// Network is a stack of layers. It is read-only while passes run.
type Network[T kernel.Float] interface {
	Depth() int
	// NewPass returns the working memory for up to rows signals.
	NewPass(rows int) Pass[T]
}

// WideNetwork is a Network that can also spread one signal over all cores, with
// the same result.
type WideNetwork[T kernel.Float] interface {
	NewWidePass() Pass[T]
}

// Pass takes a block of signals through a network.
type Pass[T kernel.Float] interface {
	// Start loads the measurements and sets x⁰.
	Start(y kernel.Block[T])
	// Layer runs layer t, counted from 0, and returns its estimate, which is
	// valid until the next call.
	Layer(t int) kernel.Block[T]
}

// Split cuts Count signals into blocks of Rows, the last perhaps shorter.
type Split struct{ Count, Rows int }

// Split shares count signals evenly among the cores in blocks of at most
// maxRows, or fewer where signals are long.
func (f *Frame) Split(count, maxRows int) Split {
	const maxElements = 1 << 17
	m, n := f.Operator.Dims()
	perWorker := (count + parallel.Workers() - 1) / parallel.Workers()
	return Split{count, max(1, min(perWorker, maxRows, maxElements/max(m, n)))}
}

// Blocks returns the number of blocks.
func (s Split) Blocks() int { return (s.Count + s.Rows - 1) / s.Rows }

// Range returns the first signal of a block and the one after its last.
func (s Split) Range(block int) (first, end int) {
	return block * s.Rows, min((block+1)*s.Rows, s.Count)
}

// Shrinkage is a spline in the form that the kernels evaluate.
type Shrinkage[T kernel.Float] struct {
	*kernel.Table[T]
	Basis  *cubic.Basis
	Cubics []float64
}

// NewShrinkage returns the spline with coefficients c.
func NewShrinkage[T kernel.Float](b *cubic.Basis, c []float64) *Shrinkage[T] {
	s := &Shrinkage[T]{kernel.NewTable[T](b.Grid), b, make([]float64, 4*b.Cells())}
	s.SetCoefficients(c)
	return s
}

// SetCoefficients replaces the spline's coefficients.
func (s *Shrinkage[T]) SetCoefficients(c []float64) {
	s.Basis.Cubics(s.Cubics, c)
	s.Set(s.Cubics)
}

// Combine sets dst = a·x + b·y, row by row.
func Combine[T kernel.Float](dst kernel.Block[T], a T, x kernel.Block[T], b T, y kernel.Block[T]) {
	for i := range dst.Rows {
		kernel.Axpby(dst.Row(i), a, x.Row(i), b, y.Row(i))
	}
}

// Epsilon returns the relative spacing of numbers of type T.
func Epsilon[T kernel.Float]() float64 {
	if one := T(1); one+T(1e-10) == one {
		return 0x1p-23
	}
	return 0x1p-52
}

// Resize sets the number of rows in use. Blocks keep their full storage.
func Resize[T kernel.Float](rows int, blocks ...*kernel.Block[T]) {
	for _, b := range blocks {
		b.Rows = rows
	}
}
