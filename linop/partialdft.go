package linop

import (
	"math"
	"slices"
	"sync"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/memo"
)

type partialDFT struct {
	holder //nolint:unused // package ability finds it

	shape    Shape
	keep     []bool
	count    int
	sampling func() *fft.Sampling
	scratch  *memo.Pool[dftWork]
}

type dftWork struct {
	*fft.Work[float64]

	coefficients []float64
}

// NewFourier returns the operator that measures part of the orthonormal DFT of a
// real signal or image. keep, which it copies, marks the samples in the order of
// numpy.fft.fft2, with DC first. y holds the real and then the imaginary part of
// each in turn: it is fft2(x, norm="ortho")[keep].view(float). NewFourier fails
// if keep does not fit the shape or marks nothing.
func NewFourier(shape Shape, keep []bool) (Operator, error) {
	if err := checkMask(shape, keep); err != nil {
		return nil, err
	}
	d := &partialDFT{shape: shape, keep: slices.Clone(keep), count: countKept(keep)}
	d.sampling = sync.OnceValue(func() *fft.Sampling { return fft.NewSampling(shape.Rows, shape.Cols, d.keep) })
	d.scratch = memo.NewPool(func() *dftWork {
		plan := fft.NewPlan[float64](shape.Rows, shape.Cols)
		return &dftWork{plan.NewWork(false), make([]float64, plan.Len())}
	})
	n := len(keep)
	return ability.Declare(d, ability.Set{
		Shape:       shape,
		SquaredNorm: d.squaredNorm,
		ColumnNorms: func() []float64 { return slices.Repeat([]float64{math.Sqrt(float64(d.count) / float64(n))}, n) },
		Frequencies: d.keep,
		Bytes:       int64(n) + 24*int64(d.count),
		Saved:       ability.Saved{Kind: ability.Fourier, Keep: d.keep},
	}), nil
}

func (d *partialDFT) Dims() (m, n int) { return 2 * d.count, len(d.keep) }

func (d *partialDFT) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	w := d.scratch.Get()
	defer d.scratch.Put(w)
	w.Forward(w.coefficients, x)
	fft.Sample(d.sampling(), dst, w.coefficients)
}

func (d *partialDFT) Adjoint(dst, y []float64) {
	checkLengths(d, dst, y)
	w := d.scratch.Get()
	defer d.scratch.Put(w)
	fft.Spread(d.sampling(), w.coefficients, y, 1)
	w.Inverse(dst, w.coefficients)
}

// squaredNorm is 1 if a frequency is kept with its opposite. One alone measures
// half the energy of a real sinusoid.
func (d *partialDFT) squaredNorm() float64 {
	for i, kept := range d.keep {
		if kept && d.keep[fft.Mirror(i, d.shape.Rows, d.shape.Cols)] {
			return 1
		}
	}
	return 0.5
}
