package linop

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
)

// Compose returns the operator a·b, which applies b and then a. If a is a *Dense
// the product is multiplied out and, if it is real, is a *Dense too. Compose panics
// unless a has as many columns as b has rows.
func Compose(a, b Operator) Operator {
	_, between := a.Dims()
	rows, _ := b.Dims()
	if rows != between {
		panic("linop: the operators to compose do not fit")
	}
	outer, inner := ability.Of(a), ability.Of(b)
	sides := complexSides(a, b)
	if outer.Copies() && sides == inner.Complex {
		return b
	}
	shape := inner.Shape
	if inner.Factors != nil {
		shape = outer.Shape
	}
	if outer.Entries == nil {
		return newProduct(a, b, shape)
	}
	d := multiplyOut(outer.Entries, b)
	if sides.Y {
		can := *ability.Of(d)
		can.Shape, can.Complex, can.Saved = shape, sides, ability.Saved{}
		return ability.Declare(&shaped{Operator: d}, can)
	}
	if outer.Shape.Rows == 0 || shape.Rows == 0 {
		return d
	}
	return newShaped(d, shape)
}

// complexSides lets a square factor, such as a scaling, keep a side complex.
func complexSides(a, b Operator) ability.Complex {
	square := func(op Operator) bool {
		m, n := op.Dims()
		return m == n
	}
	outer, inner := ability.Of(a).Complex, ability.Of(b).Complex
	y := outer.Y || inner.Y && square(a)
	return ability.Complex{X: y && (inner.X || outer.X && !inner.Y && square(b)), Y: y}
}

func multiplyOut(a *mat.Dense, b Operator) *Dense {
	if h := ability.Of(b).Entries; h != nil {
		return newDense(kernel.Product(a, h))
	}
	_, n := b.Dims()
	return newDense(kernel.MapRows(a, n, func(dst, rows kernel.Block[float64]) {
		for i := range rows.Rows {
			b.Adjoint(dst.Row(i), rows.Row(i))
		}
	}))
}

type product struct {
	holder //nolint:unused // package ability finds it

	outer, inner Operator
	scratch      *memo.Pool[[]float64]
}

// newProduct keeps what the factors say of the product without multiplying.
func newProduct(a, b Operator, shape Shape) *product {
	outer, inner := ability.Of(a), ability.Of(b)
	can := ability.Set{Shape: shape, Orthonormal: outer.Orthonormal && inner.Orthonormal, Bytes: outer.Bytes + inner.Bytes}
	can.Complex = complexSides(a, b)
	if inner.Orthonormal {
		can.OrthonormalRows = outer.OrthonormalRows
		can.SquaredNorm = func() float64 { return SquaredNorm(a) }
	}
	if inner.Factors != nil && outer.ColumnNorms != nil {
		can.ColumnNorms = func() []float64 { return scaleNorms(outer.ColumnNorms(), inner.Factors) }
	}
	_, between := a.Dims()
	return ability.Declare(&product{outer: a, inner: b, scratch: newBuffers(between)}, can)
}

// newBuffers returns a pool of slices of length n.
func newBuffers(n int) *memo.Pool[[]float64] {
	return memo.NewPool(func() *[]float64 { return new(make([]float64, n)) })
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
