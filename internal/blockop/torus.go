package blockop

import (
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// A torus is the Fourier basis of signals that stand in its corner, with zeros
// around them if it is larger.
type torus[T kernel.Float] struct {
	size, x linop.Shape
	fft     *fft.Work[T]
	wide    bool
	length  int
	buffer  []T
}

func newTorus[T kernel.Float](plan *fft.Plan[T], size, x linop.Shape, wide bool) *torus[T] {
	return &torus[T]{size: size, x: x, fft: plan.NewWork(wide), wide: wide, length: plan.Len()}
}

// scratch has room for coefficients. Many uses of a torus never need it.
func (t *torus[T]) scratch() []T {
	if t.buffer == nil {
		t.buffer = kernel.NewBlock[T](1, t.length).Row(0)
	}
	return t.buffer
}

func (t *torus[T]) Analyse(c, x kernel.Block[T]) {
	for i := range x.Rows {
		t.forward(c.Row(i), x.Row(i), t.x)
	}
}

func (t *torus[T]) Synthesize(x, c kernel.Block[T]) {
	for i := range c.Rows {
		t.inverseInto(x.Row(i), c.Row(i))
	}
}

// forward sets c to the coefficients of an array of the given shape.
func (t *torus[T]) forward(c, array []T, shape linop.Shape) {
	if shape != t.size {
		padded := c[:t.size.Len()]
		t.copyCorner(padded, t.size.Cols, array, shape.Cols, shape)
		t.clearAround(padded, shape)
		array = padded
	}
	t.fft.Forward(c, array)
}

// inverseInto sets x from c, which may be the scratch space.
func (t *torus[T]) inverseInto(x, c []T) {
	if t.x == t.size {
		t.fft.Inverse(x, c)
		return
	}
	padded := t.scratch()[:t.size.Len()]
	t.fft.Inverse(padded, c)
	t.copyCorner(x, t.x.Cols, padded, t.size.Cols, t.x)
}

func (t *torus[T]) copyCorner(dst []T, dstStride int, src []T, srcStride int, corner linop.Shape) {
	spread(t.wide, corner.Rows, corner.Cols, func(from, to int) {
		for r := from; r < to; r++ {
			copy(dst[r*dstStride:][:corner.Cols], src[r*srcStride:])
		}
	})
}

// clearAround clears an array of the torus's size, but for its corner.
func (t *torus[T]) clearAround(array []T, corner linop.Shape) {
	for r := range corner.Rows {
		clear(array[r*t.size.Cols:][corner.Cols:t.size.Cols])
	}
	clear(array[corner.Rows*t.size.Cols:])
}
