package solve

import "gonum.org/v1/gonum/mat"

// iterates is what every solver has for the signals of a group.
type iterates struct {
	*objective
	group              *group
	y, b, x            *block // measurements, Hᵀy and the iterate
	residual, gradient *block // y − Hx and Hᵀ(y − Hx), at the start, and then scratch
	// stage is the λ of the LASSO that a row is solving on its approach, or 0
	// once it has arrived at the problem itself.
	stage []float64
	warm  bool // whether x started anywhere but at zero
}

func newIterates(o *objective, g *group, y mat.Matrix, start *mat.Dense) *iterates {
	s := &iterates{objective: o, group: g, y: g.load(y), residual: g.block(o.m), stage: perRow[float64](g), warm: start != nil}
	s.b = o.correlate(g, s.y)
	if start == nil {
		s.x, s.gradient = g.block(o.n), g.block(o.n)
		copy(s.gradient.Data, s.b.Data)
		return s
	}
	s.x, s.gradient = g.load(start), g.block(o.n)
	s.misfit(s.residual, s.y, s.x)
	s.product.Adjoint(*s.gradient, *s.residual)
	return s
}
