package linop

import (
	"math"
	"slices"
	"sync"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fft"
)

type complexDFT struct {
	holder //nolint:unused // package ability finds it

	m, n      int
	transform func() *fft.Partial[float64]
}

// NewComplexFourier returns the operator that measures part of the orthonormal DFT
// of a complex 1-D signal: numpy.fft.fft(x, norm="ortho")[keep]. With inverse it is
// ifft instead, so that x is a spectrum and y some of its samples in time. Vectors
// are held as for [NewComplex]. It copies keep, and fails if that marks nothing.
func NewComplexFourier(keep []bool, inverse bool) (Operator, error) {
	if err := checkMask(Shape{1, len(keep)}, keep); err != nil {
		return nil, err
	}
	keep = slices.Clone(keep)
	m, n := countKept(keep), len(keep)
	transform := sync.OnceValue(func() *fft.Partial[float64] { return fft.NewPartial[float64](keep, inverse, 1) })
	return ability.Declare(&complexDFT{m: m, n: n, transform: transform}, ability.Set{
		Complex:         ability.Complex{X: true, Y: true},
		DFT:             &ability.DFT{Keep: keep, Inverse: inverse},
		OrthonormalRows: true,
		SquaredNorm:     one,
		ColumnNorms:     func() []float64 { return slices.Repeat([]float64{math.Sqrt(float64(m) / float64(n))}, 2*n) },
		Bytes:           int64(n) + 24*int64(m),
	}), nil
}

func (d *complexDFT) Dims() (m, n int) { return 2 * d.m, 2 * d.n }

func (d *complexDFT) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	d.transform().Apply(dst, x)
}

func (d *complexDFT) Adjoint(dst, y []float64) {
	checkLengths(d, dst, y)
	d.transform().Adjoint(dst, y)
}
