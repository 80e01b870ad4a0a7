package blockop

import (
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// fourierForm is that of part of the DFT. Since x is real, a sample measures its
// own frequency and the opposite one, each with half the power.
func fourierForm[T kernel.Float](keep []bool, shape linop.Shape, scale float64) *Diagonal[T] {
	plan, sampling := fft.NewPlan[T](shape.Rows, shape.Cols), fft.NewSampling(shape.Rows, shape.Cols, keep)
	power, inverse := make([]T, plan.Len()), make([]T, plan.Len())
	kernel.Convert(power, sampling.Share, scale*scale)
	for i, p := range power {
		if p > 0 {
			inverse[i] = 1 / p
		}
	}
	return &Diagonal[T]{length: plan.Len(), power: power, exact: true, newBasis: func(_ int, wide bool) basis[T] {
		return &fourierBasis[T]{newTorus(plan, shape, shape, wide), sampling, scale, power, inverse}
	}}
}

type fourierBasis[T kernel.Float] struct {
	*torus[T]

	sampling       *fft.Sampling
	scale          float64
	power, inverse []T
}

func (b *fourierBasis[T]) Correlate(c, y kernel.Block[T]) {
	for i := range y.Rows {
		fft.Spread(b.sampling, c.Row(i), y.Row(i), b.scale)
	}
}

func (b *fourierBasis[T]) Normal(dst, c kernel.Block[T]) { timesRows(dst, c, b.power) }

// Guess is zero filling, in which each sample also gives its conjugate.
func (b *fourierBasis[T]) Guess(x, y kernel.Block[T]) {
	c := b.scratch()
	for i := range y.Rows {
		fft.Spread(b.sampling, c, y.Row(i), b.scale)
		kernel.Times(c, c, b.inverse)
		b.inverseInto(x.Row(i), c)
	}
}
