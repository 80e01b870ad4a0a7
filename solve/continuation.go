package solve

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

func (s *iterates) beginApproach() {
	if s.level*s.weight == 0 {
		return
	}
	for i := range s.group.rows() {
		// A few tiny weights must not make the way long.
		g := s.gradient.Row(i)
		s.setStage(i, stageRatio*min(s.strongestPull(g), s.peak(g)/s.weight))
	}
}

// approach moves settled rows on after iteration k. It leaves at least a quarter
// of the iterations to the problem itself.
func (s *iterates) approach(solver stepper, k, limit int) {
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

func (s *iterates) setStage(i int, stage float64) {
	s.stage[i] = max(stage, s.level)
	if s.l1 && stage <= s.level {
		s.stage[i] = 0
	}
}
