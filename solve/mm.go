package solve

import (
	"math"

	"github.com/splista/splista/internal/kernel"
)

const mmShift = 1e3 * leastShift // δ, as a share of ‖hₙ‖²

// mm replaces each P(xₙ) by the parabola that touches it from above at the
// current x, and minimizes the result:
//
//	x ← (HᵀH + W)⁻¹Hᵀy,   W = diag(wₙP′(xₙ)/xₙ)
//
// That step alone neither reaches zero nor leaves it, so an ISTA step follows,
// which does both and also lowers the cost. A zero coefficient has an infinite
// Wₙ and drops out of the factorization.
type mm struct {
	*ista
	normal        *normal
	diagonal, rhs *block
	clippedCost   []float64
}

func prepareMM(*objective) func(*iterates) stepper {
	return func(s *iterates) stepper {
		g := s.group
		a := &mm{newISTA(s), s.newNormal(g, roughly), g.block(s.n), g.block(s.n), perRow[float64](g)}
		copy(s.x.Data, a.offset.Data)
		if s.nonNegative {
			for i := range g.rows() {
				positivePart(s.x.Row(i))
			}
		}
		return a
	}
}

func (a *mm) step() {
	for i := range a.x.Rows {
		a.majorize(i)
		copy(a.from.Row(i), a.x.Row(i))
	}
	a.normal.solve(a.from, a.rhs, a.diagonal.Row)
	if a.nonNegative {
		a.stayFeasible()
	}
	a.descend(a.x, a.from)
}

// majorize also adds ½δ‖· − x‖² with a tiny δ, which keeps the system regular
// where P is flat or a weight is zero, and moves no fixed point.
func (a *mm) majorize(i int) {
	diagonal, rhs, b := a.diagonal.Row(i), a.rhs.Row(i), a.b.Row(i)
	for j, x := range a.x.Row(i) {
		delta := mmShift * a.columns[j]
		switch w, size := entryOrOne(a.weights, j), a.magnitude(a.x.Row(i), j); {
		case size == 0:
			diagonal[j] = math.Inf(1)
		case w == 0:
			diagonal[j] = delta
		case a.stage[i] > 0:
			diagonal[j] = delta + w*a.stage[i]/size
		default:
			diagonal[j] = delta + w/a.penalty.Weight(size)
		}
		rhs[j] = b[j] + delta*x
	}
}

// stayFeasible takes the cheaper of two points with x ≥ 0: the parabolas'
// minimizer clipped, which is usually good, and the last feasible point on the
// way to it, which never costs more than x.
func (a *mm) stayFeasible() {
	for i := range a.x.Rows {
		x, target, clipped := a.x.Row(i), a.from.Row(i), a.scratch.Row(i)
		copy(clipped, target)
		positivePart(clipped)
		share := 1.0
		for j, v := range target {
			if v < 0 {
				share = min(share, x[j]/(x[j]-v))
			}
		}
		kernel.Axpby(target, share, target, 1-share, x)
		positivePart(target)
	}
	a.misfit(a.residual, a.y, a.scratch)
	for i := range a.x.Rows {
		a.clippedCost[i] = a.cost(a.scratch.Row(i), a.residual.Row(i))
	}
	a.misfit(a.residual, a.y, a.from)
	for i := range a.x.Rows {
		if a.clippedCost[i] < a.cost(a.from.Row(i), a.residual.Row(i)) {
			copy(a.from.Row(i), a.scratch.Row(i))
		}
	}
}
