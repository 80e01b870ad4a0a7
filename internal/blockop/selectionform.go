package blockop

import (
	"slices"
	"sync"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// selectionForm is that of the identity or a mask, which are diagonal already.
func selectionForm[T kernel.Float](s *ability.Selection, shape linop.Shape, scale float64) *Diagonal[T] {
	power := []T{T(scale * scale)}
	if s.Keep != nil {
		power = slices.Repeat(power, len(s.Keep))
		kernel.Select(power, power, s.Keep)
	}
	fill := sync.OnceValue(func() *interpolator[T] {
		return newInterpolator(power, shape, float64(s.Count)/float64(shape.Len()), scale*scale)
	})
	return &Diagonal[T]{length: shape.Len(), power: power, exact: true, trivial: true, newBasis: func(_ int, wide bool) basis[T] {
		return &selectionBasis[T]{keep: s.Keep, scale: scale, wide: wide, fill: fill}
	}}
}

type selectionBasis[T kernel.Float] struct {
	samples[T]

	keep  []bool // nil keeps all
	scale float64
	wide  bool
	fill  func() *interpolator[T]
}

func (b *selectionBasis[T]) Correlate(c, y kernel.Block[T]) { b.selectRows(c, y, b.scale) }

func (b *selectionBasis[T]) Normal(dst, c kernel.Block[T]) { b.selectRows(dst, c, b.scale*b.scale) }

// Guess keeps what was measured, and averages it into the gaps.
func (b *selectionBasis[T]) Guess(x, y kernel.Block[T]) {
	b.selectRows(x, y, 1/b.scale)
	for i := 0; b.keep != nil && i < x.Rows; i++ {
		b.fill().fill(x.Row(i), b.wide)
	}
}

func (b *selectionBasis[T]) selectRows(dst, x kernel.Block[T], scale float64) {
	for i := range x.Rows {
		out, in := dst.Row(i), x.Row(i)
		spread(b.wide, len(in), 1, func(from, to int) {
			kernel.Convert(out[from:to], in[from:to], scale)
			if b.keep != nil {
				kernel.Select(out[from:to], out[from:to], b.keep[from:to])
			}
		})
	}
}
