package blockop

import (
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// samples is the basis V = I.
type samples[T kernel.Float] struct{}

func (samples[T]) Analyse(c, x kernel.Block[T]) {
	for i := range x.Rows {
		copy(c.Row(i), x.Row(i))
	}
}

func (s samples[T]) Synthesize(x, c kernel.Block[T]) { s.Analyse(x, c) }

// generalForm suits any operator: V = I, and Power is the constant ‖A‖².
func generalForm[T kernel.Float](op linop.Operator, scale float64) (*Diagonal[T], error) {
	peak := T(scale * scale * linop.SquaredNorm(op))
	if err := checkPeak(peak); err != nil {
		return nil, err
	}
	a := New[T](op, scale)
	return &Diagonal[T]{
		length: a.n, power: []T{peak}, exact: ability.Of(op).Orthonormal, trivial: true,
		newBasis: func(rows int, _ bool) basis[T] {
			return &generalBasis[T]{a: a, peak: peak, y: kernel.NewBlock[T](rows, a.m)}
		},
	}, nil
}

type generalBasis[T kernel.Float] struct {
	samples[T]

	a    *Operator[T]
	peak T
	y    kernel.Block[T]
}

func (b *generalBasis[T]) Correlate(c, y kernel.Block[T]) { b.a.Adjoint(c, y) }

func (b *generalBasis[T]) Normal(dst, c kernel.Block[T]) {
	y := b.y.Slice(0, c.Rows)
	b.a.Apply(y, c)
	b.a.Adjoint(dst, y)
}

// Guess is Aᵀy/‖A‖², the first step of gradient descent.
func (b *generalBasis[T]) Guess(x, y kernel.Block[T]) {
	b.a.Adjoint(x, y)
	scaleRows(x, 1/float64(b.peak))
}

func scaleRows[T kernel.Float](x kernel.Block[T], scale float64) {
	for i := range x.Rows {
		kernel.Convert(x.Row(i), x.Row(i), scale)
	}
}
