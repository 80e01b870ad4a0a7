package linop

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
)

// Compose returns the operator a·b, which applies b and then a. If a is a *Dense
// the product is multiplied out and is a *Dense too. Compose panics unless a has
// as many columns as b has rows.
func Compose(a, b Operator) Operator {
	_, between := a.Dims()
	rows, n := b.Dims()
	if rows != between {
		panic("linop: the operators to compose do not fit")
	}
	dense, ok := a.(*Dense)
	if !ok {
		return &product{outer: a, inner: b, scratch: memo.NewPool(func() *[]float64 { return new(make([]float64, between)) })}
	}
	if b, ok := b.(*Dense); ok {
		return &Dense{matrix: kernel.Product(dense.matrix, b.matrix)}
	}
	return &Dense{matrix: kernel.MapRows(dense.matrix, n, func(dst, rows kernel.Block[float64]) {
		for i := range rows.Rows {
			b.Adjoint(dst.Row(i), rows.Row(i))
		}
	})}
}

type product struct {
	cache //nolint:unused // memo.Get finds it

	outer, inner Operator
	scratch      *memo.Pool[[]float64]
}

func (p *product) Dims() (m, n int) {
	m, _ = p.outer.Dims()
	_, n = p.inner.Dims()
	return m, n
}

func (p *product) Apply(dst, x []float64) {
	between := p.scratch.Get()
	defer p.scratch.Put(between)
	p.inner.Apply(*between, x)
	p.outer.Apply(dst, *between)
}

func (p *product) Adjoint(dst, y []float64) {
	between := p.scratch.Get()
	defer p.scratch.Put(between)
	p.outer.Adjoint(*between, y)
	p.inner.Adjoint(dst, *between)
}
