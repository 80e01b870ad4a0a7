package engine

import (
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
)

// dataStep moves estimates towards their measurements:
//
//	v ← v + α·d        d = (AᵀA + ρI)⁻¹Aᵀ(y − Av)
//
// It works on coefficients in the operator's diagonal form. There d is a
// quotient if that form is exact, and otherwise a few conjugate-gradient steps.
type dataStep[T kernel.Float] struct {
	form *blockop.Diagonal[T]
	work *blockop.Work[T]
	wide spread

	b, c   kernel.Block[T] // coefficients: of Aᵀy, and scratch
	signal kernel.Block[T] // scratch; unused where coefficients are samples
	gains  kernel.Block[T] // a piece of scratch for each worker
	solver *conjugate[T]   // nil if the form is exact
}

// stepRecord holds what differentiating one data step needs.
type stepRecord[T kernel.Float] struct {
	d      kernel.Block[T]
	solves []solveRecord[T] // for each signal
}

func newDataStep[T kernel.Float](form *blockop.Diagonal[T], rows, length int, wide spread) *dataStep[T] {
	s := &dataStep[T]{
		form: form, work: form.NewWork(rows, bool(wide)), wide: wide,
		b: kernel.NewBlock[T](rows, form.Len()), gains: kernel.NewBlock[T](2*wide.workers(), min(grain, form.Len())),
	}
	if !s.inPlace() {
		s.c, s.signal = kernel.NewBlock[T](rows, form.Len()), kernel.NewBlock[T](rows, length)
	}
	if !form.Exact() {
		s.solver = newConjugate(s)
	}
	return s
}

// inPlace reports whether the step is elementwise on the samples.
func (s *dataStep[T]) inPlace() bool { return s.form.Trivial() && s.form.Exact() }

func (s *dataStep[T]) newRecord() *stepRecord[T] {
	r := &stepRecord[T]{d: kernel.NewBlock[T](s.b.Rows, s.b.Cols)}
	for i := 0; s.solver != nil && i < s.b.Rows; i++ {
		r.solves = append(r.solves, s.solver.newRecord())
	}
	return r
}

func (s *dataStep[T]) start(y kernel.Block[T]) {
	Resize(y.Rows, &s.b, &s.c, &s.signal)
	s.work.Correlate(s.b, y)
}

// forward takes the step. The record may be nil.
func (s *dataStep[T]) forward(v kernel.Block[T], alpha, rho T, record *stepRecord[T]) {
	if s.inPlace() {
		s.eachPiece(v, func(worker, i, from, to int) {
			d := s.gains.Row(2*worker + 1)[:to-from]
			if record != nil {
				d = record.d.Row(i)[from:to]
			}
			x := v.Row(i)[from:to]
			s.residual(d, s.b.Row(i)[from:to], x, from)
			s.divide(worker, d, d, from, rho)
			kernel.Axpby(x, 1, x, alpha, d)
		})
		return
	}
	s.work.Analyse(s.c, v)
	if s.solver == nil {
		s.eachPiece(s.c, func(worker, i, from, to int) {
			c := s.c.Row(i)[from:to]
			s.residual(c, s.b.Row(i)[from:to], c, from)
			s.divide(worker, c, c, from, rho)
		})
	} else {
		s.solveEach(rho, record)
	}
	if record != nil {
		copy(record.d.Data, s.c.Data)
	}
	s.addSynthesis(v, alpha)
}

// solveEach turns the coefficients of v into those of d.
func (s *dataStep[T]) solveEach(rho T, record *stepRecord[T]) {
	s.work.Normal(s.c, s.c)
	for i := range s.c.Rows {
		var kept *solveRecord[T]
		if record != nil {
			kept = &record.solves[i]
		}
		axpby(s.wide, s.c.Row(i), 1, s.b.Row(i), -1, s.c.Row(i))
		s.solver.solve(s.c.Row(i), rho, kept)
	}
}

// backward turns g, the derivative of a loss by the step's result, into that by
// v, and returns those by α and ρ. With q = (AᵀA + ρI)⁻¹g they are
//
//	g − α·AᵀA·q        ⟨g, d⟩        −α·⟨q, d⟩
func (s *dataStep[T]) backward(g kernel.Block[T], alpha, rho T, record *stepRecord[T]) (byAlpha, byRho float64) {
	c := g
	if !s.inPlace() {
		c = s.c
		s.work.Analyse(c, g)
	}
	for i := range c.Rows {
		byAlpha += kernel.Dot(c.Row(i), record.d.Row(i))
	}
	if s.solver != nil {
		for i := range c.Rows {
			byRho += s.solver.backward(c.Row(i), rho, &record.solves[i])
		}
		s.work.Normal(c, c)
		s.addSynthesis(g, -alpha)
		return byAlpha, float64(alpha) * byRho
	}
	s.eachPiece(c, func(worker, i, from, to int) {
		piece, q := c.Row(i)[from:to], s.gains.Row(2*worker + 1)[:to-from]
		s.divide(worker, q, piece, from, rho)
		byRho -= kernel.Dot(q, record.d.Row(i)[from:to])
		if s.inPlace() {
			s.timesPower(q, q, from)
			kernel.Axpby(piece, 1, piece, -alpha, q)
		} else {
			s.timesPower(piece, q, from)
		}
	})
	if !s.inPlace() {
		s.addSynthesis(g, -alpha)
	}
	return byAlpha, float64(alpha) * byRho
}

func (s *dataStep[T]) addSynthesis(v kernel.Block[T], factor T) {
	s.work.Synthesize(s.signal, s.c)
	for i := range v.Rows {
		axpby(s.wide, v.Row(i), 1, v.Row(i), factor, s.signal.Row(i))
	}
}

func (s *dataStep[T]) eachPiece(b kernel.Block[T], work func(worker, row, from, to int)) {
	for i := range b.Rows {
		s.wide.each(b.Cols, grain, func(worker, from, to int) { work(worker, i, from, to) })
	}
}

// The three functions below take a piece of the coefficients that starts at from.

// residual sets dst = b − power·c.
func (s *dataStep[T]) residual(dst, b, c []T, from int) {
	s.timesPower(dst, c, from)
	kernel.Axpby(dst, 1, b, -1, dst)
}

func (s *dataStep[T]) timesPower(dst, c []T, from int) {
	if power := s.form.Power(); len(power) == 1 {
		kernel.Axpby(dst, power[0], c, 0, c)
	} else {
		kernel.Times(dst, c, power[from:][:len(c)])
	}
}

// divide sets dst = c/(power + ρ).
func (s *dataStep[T]) divide(worker int, dst, c []T, from int, rho T) {
	power := s.form.Power()
	if len(power) == 1 {
		kernel.Axpby(dst, 1/(power[0]+rho), c, 0, c)
		return
	}
	gain := s.gains.Row(2 * worker)[:len(c)]
	kernel.Reciprocal(gain, power[from:][:len(c)], rho)
	kernel.Times(dst, c, gain)
}
