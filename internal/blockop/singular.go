package blockop

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// Singular is the products with the factors of H = U·diag(S)·Vᵀ, on blocks of
// signals. It is immutable, and no result may overlap an input.
type Singular[T kernel.Float] struct {
	S []float64
	// Rotate sets c = Uᵀy, and Analyse c = Vᵀx.
	Rotate, Analyse func(c, from kernel.Block[T])
	// Residual sets dst = c − scale·S⊙Vᵀx.
	Residual func(dst, x, c kernel.Block[T])
	// Correct sets dst = x + V·c.
	Correct func(dst, c, x kernel.Block[T])
}

// NewSingular fails as Decompose does. An operator with orthonormal rows is its
// own Vᵀ, so it needs no decomposition and may have any size.
func NewSingular[T kernel.Float](op linop.Operator, scale float64) (*Singular[T], error) {
	if ability.Of(op).OrthonormalRows {
		return ownSingular[T](op, scale), nil
	}
	svd, err := Decompose(op)
	if err != nil {
		return nil, err
	}
	vt := kernel.Pack[T](svd.V.T(), 1)
	vs := sync.OnceValue(func() *kernel.Packed[T] {
		var vs mat.Dense
		vs.Apply(func(_, k int, v float64) float64 { return v * svd.S[k] }, svd.V)
		return kernel.Pack[T](&vs, -scale)
	})
	return &Singular[T]{
		S: svd.S, Rotate: multiplyBy[T](svd.U, 1), Analyse: multiplyBy[T](svd.V, 1),
		Residual: func(dst, x, c kernel.Block[T]) { kernel.MulAdd(dst, x, vs(), c) },
		Correct:  func(dst, c, x kernel.Block[T]) { kernel.MulAdd(dst, c, vt, x) },
	}, nil
}

func ownSingular[T kernel.Float](op linop.Operator, scale float64) *Singular[T] {
	h := New[T](op, 1)
	then := func(product blockMap[T], factor T) func(dst, x, add kernel.Block[T]) {
		return func(dst, x, add kernel.Block[T]) {
			product(dst, x)
			for i := range dst.Rows {
				kernel.Axpby(dst.Row(i), factor, dst.Row(i), 1, add.Row(i))
			}
		}
	}
	return &Singular[T]{
		S: slices.Repeat([]float64{1}, h.m), Rotate: samples[T]{}.Analyse, Analyse: h.Apply,
		Residual: then(h.Apply, T(-scale)), Correct: then(h.Adjoint, 1),
	}
}
