package solve

import (
	"math"

	"github.com/splista/splista/internal/kernel"
)

// ista is the proximal gradient step x ← prox(v + Hᵀ(y − Hv)/L), with v = x.
type ista struct {
	*iterates
	offset  *block // Hᵀy/L
	from    *block // v
	scratch *block
}

func prepareISTA(*objective) func(*iterates) stepper {
	return func(s *iterates) stepper { return newISTA(s) }
}

func newISTA(s *iterates) *ista {
	g := s.group
	a := &ista{iterates: s, offset: g.block(s.n), from: g.block(s.n), scratch: g.block(s.n)}
	kernel.Convert(a.offset.Data, s.b.Data, 1/s.lipschitz())
	return a
}

func (a *ista) step() {
	*a.from, *a.x = *a.x, *a.from
	a.descend(a.x, a.from)
}

func (a *ista) descend(x, from *block) {
	a.descent().MulAdd(*x, *from, *a.offset, *a.residual)
	for i := range x.Rows {
		a.prox(x.Row(i), x.Row(i), 1/a.lipschitz(), a.weights, a.stage[i])
	}
}

func (a *ista) unrest(i int) float64 {
	kernel.Axpby(a.scratch.Row(i), 1, a.x.Row(i), -1, a.from.Row(i))
	return a.lipschitz() * a.peak(a.scratch.Row(i))
}

// fista takes that step from v = x + (tₖ₋₁ − 1)/tₖ·(x − x₋).
type fista struct {
	*ista
	change *block // x − x₋
	t      []float64
}

func prepareFISTA(*objective) func(*iterates) stepper {
	return func(s *iterates) stepper { return &fista{newISTA(s), s.group.block(s.n), perRow[float64](s.group)} }
}

func (a *fista) step() {
	for i := range a.x.Rows {
		t := (1 + math.Sqrt(1+4*a.t[i]*a.t[i])) / 2
		kernel.Axpby(a.from.Row(i), 1, a.x.Row(i), max(a.t[i]-1, 0)/t, a.change.Row(i))
		a.t[i] = t
	}
	*a.change, *a.x = *a.x, *a.change
	a.descend(a.x, a.from)
	for i := range a.x.Rows {
		x, change, downhill := a.x.Row(i), a.change.Row(i), a.scratch.Row(i)
		kernel.Axpby(change, 1, x, -1, change)
		kernel.Axpby(downhill, 1, x, -1, a.from.Row(i))
		if kernel.Dot(change, downhill) < 0 {
			a.t[i] = 1
		}
	}
}
