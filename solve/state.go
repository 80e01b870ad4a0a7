package solve

import "gonum.org/v1/gonum/mat"

// state is what every solver has for the signals of a group.
type state struct {
	*objective
	group              *group
	y, b, x            *block // measurements, Hᵀy and the iterate
	residual, gradient *block // y − Hx and Hᵀ(y − Hx), at the start, and then scratch
	// stage is the λ of the LASSO that a row is solving on its approach, or 0
	// once it has arrived at the problem itself.
	stage []float64
	warm  bool // whether x started anywhere but at zero
}

func newState(o *objective, g *group, y mat.Matrix, start *mat.Dense) *state {
	s := &state{objective: o, group: g, y: g.load(y), residual: g.block(o.m), stage: perRow[float64](g), warm: start != nil}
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

// The approach is continuation. A small λ moves the iterate slowly, so a signal
// starts at a λ that leaves few coefficients, and lowers it whenever the iterate
// has roughly settled. A penalty that is not convex takes over only from a good
// LASSO solution, which keeps it out of poor local minima.
const (
	stageRatio = 0.5
	// Unrest, as a share of the stage, that counts as settled.
	roughlySettled = 0.8
	wellSettled    = 0.01
)

func (s *state) beginApproach() {
	if s.level*s.weight == 0 {
		return
	}
	for i := range s.group.rows() {
		// A few tiny weights must not make the way long.
		g := s.gradient.Row(i)
		s.setStage(i, stageRatio*min(s.strongestPull(g), peak(g)/s.weight))
	}
}

// approach moves settled rows on after iteration k. It leaves at least a quarter
// of the iterations to the problem itself.
func (s *state) approach(solver stepper, k, limit int) {
	for i, stage := range s.stage[:s.group.rows()] {
		switch {
		case stage == 0:
		case k >= limit-limit/4-1:
			s.stage[i] = 0
		case stage > s.level:
			if solver.unrest(i) <= roughlySettled*s.weight*stage {
				s.setStage(i, stageRatio*stage)
			}
		case solver.unrest(i) <= wellSettled*s.weight*stage:
			s.stage[i] = 0
		}
	}
}

func (s *state) setStage(i int, stage float64) {
	s.stage[i] = max(stage, s.level)
	if s.l1 && stage <= s.level {
		s.stage[i] = 0
	}
}
