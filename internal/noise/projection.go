package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// A Projection P takes out of a measurement what says nothing of x: samples that
// are missing, and a polynomial baseline through the others. Fitting P·y by P·H is
// the same as fitting y with that baseline left free. As an operator P is square,
// symmetric and immutable.
type Projection struct {
	ability.Holder

	m     int
	keep  []bool      // nil keeps all
	basis [][]float64 // orthonormal, and zero where samples are missing
	rank  int
}

// NewProjection is for measurements of length m. The baseline has the given number
// of terms: 0 for none, 1 for a constant, 2 for a line. keep may be nil.
func NewProjection(m, terms int, keep []bool) *Projection {
	p := &Projection{m: m, keep: keep, rank: m}
	for _, kept := range keep {
		if !kept {
			p.rank--
		}
	}
	// Each polynomial is the last times t, made orthogonal to all before it.
	for range min(terms, p.rank) {
		q := slices.Repeat([]float64{1}, m)
		if len(p.basis) > 0 {
			for i, v := range p.basis[len(p.basis)-1] {
				q[i] = v * (2*float64(i)/float64(m) - 1)
			}
		}
		p.Apply(q, q)
		p.Apply(q, q) // for what rounding left
		kernel.Convert(q, q, 1/math.Sqrt(kernel.Dot(q, q)))
		p.basis = append(p.basis, q)
		p.rank--
	}
	return ability.Declare(p, ability.Set{})
}

// ProjectionFor is NewProjection for the measurements of op. Complex ones have a
// complex baseline, and miss a sample if they miss either of its parts.
func ProjectionFor(op linop.Operator, terms int, keep []bool) *Projection {
	m, _ := op.Dims()
	return projection(m, terms, keep, ability.Of(op).Complex.Y)
}

func projection(m, terms int, keep []bool, paired bool) *Projection {
	if !paired {
		return NewProjection(m, terms, keep)
	}
	m /= 2
	var both []bool
	for i := range len(keep) / 2 {
		both = append(both, keep[i] && keep[m+i])
	}
	part, zeros := NewProjection(m, terms, both), make([]float64, m)
	p := &Projection{m: 2 * m, keep: slices.Concat(both, both), rank: 2 * part.rank}
	for _, q := range part.basis {
		p.basis = append(p.basis, slices.Concat(q, zeros), slices.Concat(zeros, q))
	}
	return ability.Declare(p, ability.Set{})
}

// Measured marks the samples of y that are not NaN. It returns nil if all are.
func Measured(y []float64) []bool {
	if !slices.ContainsFunc(y, math.IsNaN) {
		return nil
	}
	keep := make([]bool, len(y))
	for i, v := range y {
		keep[i] = !math.IsNaN(v)
	}
	return keep
}

// Rank returns the number of measurements that are left.
func (p *Projection) Rank() int { return p.rank }

// Dims returns the length of a measurement, twice.
func (p *Projection) Dims() (m, n int) { return p.m, p.m }

// Apply sets dst = P·y, whatever y holds where it is missing. dst may be y.
func (p *Projection) Apply(dst, y []float64) {
	if p.keep != nil {
		kernel.Select(dst, y, p.keep)
	} else {
		copy(dst, y)
	}
	for _, q := range p.basis {
		kernel.Axpby(dst, 1, dst, -kernel.Dot(q, dst), q)
	}
}

// Adjoint is the same as Apply.
func (p *Projection) Adjoint(dst, y []float64) { p.Apply(dst, y) }

// Rows returns a new matrix with P applied to each row of y.
func (p *Projection) Rows(y mat.Matrix) *mat.Dense {
	out := mat.DenseCopyOf(y)
	for i := range out.RawMatrix().Rows {
		p.Apply(out.RawRowView(i), out.RawRowView(i))
	}
	return out
}

// After returns P·H. That of a matrix is a matrix, unless samples are missing: each
// signal may then have its own P, which must be cheap to make.
func (p *Projection) After(h linop.Operator) linop.Operator {
	if p.rank == p.m {
		return h
	}
	can := ability.Of(h)
	if can.Entries != nil && p.keep == nil {
		if matrix, err := linop.NewDense(p.columns(can.Entries)); err == nil {
			if shaped, err := linop.WithShape(matrix, linop.ShapeOf(h)); err == nil {
				return sidesOf(h, shaped)
			}
		}
	}
	// ‖H‖ bounds ‖PH‖, which is all that a step size needs.
	set := ability.Set{Shape: can.Shape, Complex: can.Complex, Bytes: can.Bytes, SquaredNorm: func() float64 { return linop.SquaredNorm(h) }}
	if can.ColumnNorms != nil {
		set.ColumnNorms = func() []float64 { return p.columnNorms(h) }
	}
	return ability.Declare(&projected{Operator: linop.Compose(p, h)}, set)
}

// sidesOf returns op, which was made from h, as complex as that is.
func sidesOf(h, op linop.Operator) linop.Operator {
	can := *ability.Of(op)
	if can.Complex == ability.Of(h).Complex {
		return op
	}
	can.Complex, can.Saved = ability.Of(h).Complex, ability.Saved{}
	return ability.Declare(&projected{Operator: op}, can)
}

type projected struct {
	ability.Holder
	linop.Operator
}

// lost is the share of a column's energy below which only rounding is left of it.
const lost = 1e-14

func (p *Projection) columns(h *mat.Dense) mat.Matrix {
	columns := mat.DenseCopyOf(h.T())
	for j := range columns.RawMatrix().Rows {
		column := columns.RawRowView(j)
		before := kernel.Dot(column, column)
		if p.Apply(column, column); kernel.Dot(column, column) <= lost*before {
			clear(column)
		}
	}
	return columns.T()
}

// columnNorms allows for the baseline, but not for missing samples.
func (p *Projection) columnNorms(h linop.Operator) []float64 {
	norms := slices.Clone(linop.ColumnNorms(h))
	left, part := make([]float64, len(norms)), make([]float64, len(norms))
	kernel.Times(left, norms, norms)
	for _, q := range p.basis {
		h.Adjoint(part, q)
		kernel.Times(part, part, part)
		kernel.Axpby(left, 1, left, -1, part)
	}
	for j, norm := range norms {
		if norms[j] = 0; left[j] > lost*norm*norm {
			norms[j] = math.Sqrt(left[j])
		}
	}
	return norms
}
