package engine

import "github.com/splista/splista/internal/kernel"

// The number of conjugate-gradient steps is part of what a saved network means.
// A form that knows the operator's spectrum needs fewer than one that does not.
const preconditionedSteps, plainSteps = 3, 6

// conjugate solves (N + ρI)·d = r roughly, by a few conjugate-gradient steps
// preconditioned with M = 1/(power + ρ). Since they stop short of the solution,
// the gradient must be that of the steps themselves.
type conjugate[T kernel.Float] struct {
	*dataStep[T]
	steps int
	// own serves solves that keep no record. Its steps all share their vectors.
	own      solveRecord[T]
	z, spare kernel.Block[T]
}

// solveRecord has an entry for each step taken.
type solveRecord[T kernel.Float] []solveStep[T]

type solveStep[T kernel.Float] struct {
	r, p, q      kernel.Block[T] // residual, direction and (N + ρI)·p
	gamma, kappa float64         // ⟨r, M·r⟩ and ⟨p, q⟩
}

func newConjugate[T kernel.Float](s *dataStep[T]) *conjugate[T] {
	c := &conjugate[T]{dataStep: s, steps: preconditionedSteps}
	if len(s.form.Power()) == 1 {
		c.steps = plainSteps
	}
	shared := c.newStep()
	for range c.steps {
		c.own = append(c.own, shared)
	}
	c.z = c.vector()
	return c
}

func (c *conjugate[T]) vector() kernel.Block[T] { return kernel.NewBlock[T](1, c.form.Len()) }

func (c *conjugate[T]) newStep() solveStep[T] {
	return solveStep[T]{r: c.vector(), p: c.vector(), q: c.vector()}
}

func (c *conjugate[T]) newRecord() solveRecord[T] {
	if c.spare.Data == nil {
		c.spare = c.vector()
	}
	record := make(solveRecord[T], c.steps)
	for i := range record {
		record[i] = c.newStep()
	}
	return record
}

func (c *conjugate[T]) precondition(dst, r []T, rho T) {
	c.wide.each(len(r), grain, func(worker, from, to int) { c.divide(worker, dst[from:to], r[from:to], from, rho) })
}

func (c *conjugate[T]) multiply(dst, p kernel.Block[T], rho T) {
	c.work.Normal(dst, p)
	axpby(c.wide, dst.Row(0), 1, dst.Row(0), rho, p.Row(0))
}

// solve replaces the right-hand side by the solution. The record may be nil.
func (c *conjugate[T]) solve(d []T, rho T, record *solveRecord[T]) {
	if record == nil {
		record = &c.own
	}
	steps, z := (*record)[:c.steps], c.z.Row(0)
	copy(steps[0].r.Row(0), d)
	clear(d)
	for i := range steps {
		s := &steps[i]
		r, p := s.r.Row(0), s.p.Row(0)
		c.precondition(z, r, rho)
		// Steps on a residual that is only rounding would make the gradient noise.
		if s.gamma = dot(c.wide, r, z); s.gamma <= Epsilon[T]()*steps[0].gamma {
			steps = steps[:i]
			break
		}
		if i == 0 {
			copy(p, z)
		} else {
			axpby(c.wide, p, 1, z, T(s.gamma/steps[i-1].gamma), steps[i-1].p.Row(0))
		}
		c.multiply(s.q, s.p, rho)
		if s.kappa = dot(c.wide, p, s.q.Row(0)); s.kappa <= 0 {
			steps = steps[:i]
			break
		}
		a := T(s.gamma / s.kappa)
		axpby(c.wide, d, 1, d, a, p)
		if i+1 < len(steps) {
			axpby(c.wide, steps[i+1].r.Row(0), 1, r, -a, s.q.Row(0))
		}
	}
	*record = steps
}

// backward runs the recorded steps in reverse. It turns g, the derivative of a
// loss by the solution, into that by the right-hand side, and returns that by ρ.
// Below, gx is the derivative by x.
func (c *conjugate[T]) backward(g []T, rho T, record *solveRecord[T]) (gRho float64) {
	steps, free := *record, c.own[:1][0]
	gr, gp, gq, z, spare := free.r.Row(0), free.p.Row(0), free.q.Row(0), c.z.Row(0), c.spare.Row(0)
	add := func(dst []T, a float64, x []T) { kernel.Axpby(dst, 1, dst, T(a), x) }
	clear(gr)
	clear(gp)
	var gGamma float64
	for i := len(steps) - 1; i >= 0; i-- {
		s := steps[i]
		r, p, q, a := s.r.Row(0), s.p.Row(0), s.q.Row(0), s.gamma/s.kappa
		// d += a·p and r −= a·q, where a = γ/κ and κ = ⟨p, q⟩.
		ga := kernel.Dot(g, p) - kernel.Dot(gr, q)
		gKappa := -ga * a / s.kappa
		gGamma += ga / s.kappa
		kernel.Axpby(gq, T(-a), gr, T(gKappa), p)
		add(gp, a, g)
		add(gp, gKappa, q)
		// q = (N + ρI)·p.
		c.multiply(c.spare, free.q, rho)
		add(gp, 1, spare)
		gRho += kernel.Dot(gq, p)
		// p = z + β·previous p, where β = γ/previous γ.
		var beta, gEarlier float64
		if i > 0 {
			gBeta, earlier := kernel.Dot(gp, steps[i-1].p.Row(0)), steps[i-1].gamma
			beta = s.gamma / earlier
			gGamma, gEarlier = gGamma+gBeta/earlier, -gBeta*beta/earlier
		}
		// γ = ⟨r, z⟩ and z = M·r.
		c.precondition(z, r, rho)
		kernel.Axpby(spare, 1, gp, T(gGamma), r)
		c.precondition(spare, spare, rho)
		add(gr, gGamma, z)
		add(gr, 1, spare)
		gRho -= kernel.Dot(spare, z)
		kernel.Axpby(gp, T(beta), gp, 0, gp)
		gGamma = gEarlier
	}
	copy(g, gr)
	return gRho
}
