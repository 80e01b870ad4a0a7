package blockop

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// matrixForm takes V from the thin SVD A = U·diag(s)·Vᵀ, so Power is s².
func matrixForm[T kernel.Float](op linop.Operator, scale float64) (*Diagonal[T], error) {
	svd, err := Decompose(op)
	if err != nil {
		return nil, err
	}
	rank := len(svd.S)
	shared := matrixBasis[T]{
		analyse: multiplyBy[T](svd.V, 1), synthesize: multiplyBy[T](svd.V.T(), 1), project: multiplyBy[T](svd.U, 1),
		values: make([]T, rank), power: make([]T, rank),
	}
	for i, s := range svd.S {
		if shared.power[i] = T(scale * s * scale * s); shared.power[i] > 0 {
			shared.values[i] = T(scale * s)
		}
	}
	return &Diagonal[T]{length: rank, power: shared.power, exact: true, newBasis: func(rows int, _ bool) basis[T] {
		b := shared
		b.c = kernel.NewBlock[T](rows, rank)
		return &b
	}}, checkPeak(shared.power[0])
}

type matrixBasis[T kernel.Float] struct {
	analyse, synthesize, project blockMap[T]
	values, power                []T
	c                            kernel.Block[T]
}

func (b *matrixBasis[T]) Analyse(c, x kernel.Block[T]) { b.analyse(c, x) }

func (b *matrixBasis[T]) Synthesize(x, c kernel.Block[T]) { b.synthesize(x, c) }

func (b *matrixBasis[T]) Correlate(c, y kernel.Block[T]) {
	b.project(c, y)
	timesRows(c, c, b.values)
}

func (b *matrixBasis[T]) Normal(dst, c kernel.Block[T]) { timesRows(dst, c, b.power) }

// Guess is Aᵀy/‖A‖². A better one needs the signals' covariance.
func (b *matrixBasis[T]) Guess(x, y kernel.Block[T]) {
	c := b.c.Slice(0, y.Rows)
	b.Correlate(c, y)
	scaleRows(c, 1/float64(b.power[0]))
	b.synthesize(x, c)
}
