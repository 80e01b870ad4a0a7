package linop

import (
	"slices"

	"github.com/splista/splista/internal/ability"
)

type identity struct {
	holder //nolint:unused // package ability finds it

	n int
}

// NewIdentity returns H = I, the operator of denoising. It panics unless the
// shape holds at least one sample.
func NewIdentity(shape Shape) Operator {
	if err := shape.check(); err != nil {
		panic("linop: " + err.Error())
	}
	n := shape.Len()
	return ability.Declare(&identity{n: n}, ability.Set{
		Shape: shape, Measured: shape,
		Resize:      func(s ability.Shape) (ability.Operator, error) { return NewIdentity(s), nil },
		SquaredNorm: one,
		ColumnNorms: func() []float64 { return ones(n) },
		Orthonormal: true,
		Selection:   &ability.Selection{Count: n},
		Saved:       ability.Saved{Kind: ability.Identity},
	})
}

func (d *identity) Dims() (m, n int) { return d.n, d.n }

func (d *identity) Apply(dst, x []float64) {
	checkLengths(d, x, dst)
	copy(dst, x)
}

func (d *identity) Adjoint(dst, y []float64) { d.Apply(dst, y) }

func one() float64 { return 1 }

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
