package solve

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// ADMM splits x = z and measures their distance by D = ρ·diag(‖hₙ‖²), which makes
// it blind to the scale of each column:
//
//	x ← (HᵀH + D)⁻¹(Hᵀy + D(z − u))      v = αx + (1 − α)z + u
//	z ← prox of P/D at v                 u ← v − z
//
// The best ρ depends on the signal, yet signals must share factorizations to be
// fast. So each signal moves along one ladder of values, factored on demand.
const (
	rungRatio           = 4.0
	rungs, startingRung = 14, 8
	startingRho         = 0.25
	relaxation          = 1.7 // α

	// ρ is reconsidered every few steps. On a convex problem it is left alone in
	// the end, since convergence is proved only for a fixed ρ.
	balanceEvery, lastBalance = 10, 2000
	imbalance                 = 4.0
)

type rung struct {
	rho      float64
	diagonal []float64
	solve    func(x, b block) // nil where only conjugate gradients will do
}

type ladder [rungs]func() *rung

func newLadder(s *system) (l ladder) {
	for k := range l {
		l[k] = sync.OnceValue(func() *rung {
			r := &rung{rho: startingRho * math.Pow(rungRatio, float64(k-startingRung)), diagonal: make([]float64, s.n)}
			kernel.Convert(r.diagonal, s.columns, r.rho)
			r.solve = s.fixed(r.diagonal)
			return r
		})
	}
	return l
}

func prepareADMM(o *objective) func(*iterates) stepper {
	scale := make([]float64, o.n)
	for j, column := range o.columns {
		scale[j] = entryOrOne(o.weights, j) / column
	}
	return func(s *iterates) stepper { return newADMM(s, scale) }
}

// admm keeps z as its iterate, since z is the one that is sparse.
type admm struct {
	*iterates
	scale               []float64 // wₙ/‖hₙ‖²
	u, changeZ, changeU *block
	normal              *normal
	order               []int
	rhs, solution       *block // their row k belongs to row order[k]

	steps       int
	rung, falls []int
	lastMove    []float64
}

func newADMM(s *iterates, scale []float64) *admm {
	g := s.group
	a := &admm{
		iterates: s, scale: scale, u: g.block(s.n), changeZ: g.block(s.n), changeU: g.block(s.n),
		normal: s.newNormal(g, roughly), rhs: g.block(s.n), solution: g.block(s.n),
		rung: perRow[int](g), falls: perRow[int](g), lastMove: perRow[float64](g),
	}
	for i := range g.rows() {
		a.rung[i] = startingRung
		if s.warm { // at a solution, Du = Hᵀ(y − Hz)
			floats.DivTo(a.u.Row(i), s.gradient.Row(i), a.at(i).diagonal)
		}
	}
	return a
}

func (a *admm) at(i int) *rung { return a.ladder[a.rung[i]]() }

func (a *admm) step() {
	if a.steps > 0 && a.steps%balanceEvery == 0 {
		for i := range a.x.Rows {
			a.balance(i)
		}
	}
	a.steps++
	a.solveLinear()
	for k, i := range a.order {
		alpha := 1.0 // over-relaxation is safe only on a convex problem
		if a.convex(i) {
			alpha = relaxation
		}
		v, z, u, changeZ, changeU := a.solution.Row(k), a.x.Row(i), a.u.Row(i), a.changeZ.Row(i), a.changeU.Row(i)
		kernel.Axpby(changeU, alpha, v, -alpha, z)
		kernel.Axpby(v, 1, z, 1, u)
		kernel.Axpby(v, 1, v, 1, changeU)
		copy(changeZ, z)
		a.prox(z, v, 1/a.at(i).rho, a.scale, a.stage[i])
		kernel.Axpby(u, 1, v, -1, z)
		kernel.Axpby(changeZ, 1, z, -1, changeZ)
		kernel.Axpby(changeU, 1, changeU, -1, changeZ)
	}
}

// solveLinear sorts the rows by rung, so that each rung takes one product.
func (a *admm) solveLinear() {
	a.order = a.order[:0]
	for i := range a.x.Rows {
		a.order = append(a.order, i)
	}
	slices.SortFunc(a.order, func(i, j int) int { return cmp.Compare(a.rung[i], a.rung[j]) })
	for k, i := range a.order {
		rhs := a.rhs.Row(k)
		kernel.Axpby(rhs, 1, a.x.Row(i), -1, a.u.Row(i))
		kernel.Times(rhs, rhs, a.at(i).diagonal)
		kernel.Axpby(rhs, 1, rhs, 1, a.b.Row(i))
	}
	if a.gram() == nil {
		for k, i := range a.order {
			copy(a.solution.Row(k), a.x.Row(i))
		}
		a.normal.solve(a.solution, a.rhs, func(k int) []float64 { return a.at(a.order[k]).diagonal })
		return
	}
	for from, to := 0, 1; from < len(a.order); to++ {
		if to == len(a.order) || a.rung[a.order[to]] != a.rung[a.order[from]] {
			a.at(a.order[from]).solve(a.solution.Slice(from, to), a.rhs.Slice(from, to))
			from = to
		}
	}
}

func (a *admm) convex(i int) bool { return a.l1 || a.stage[i] > 0 }

// balance lowers ρ while z moves much more than u, and raises it in the opposite case.
func (a *admm) balance(i int) {
	switch dz, du := a.size(i, a.changeZ), a.size(i, a.changeU); {
	case !a.convex(i):
		a.balanceWarily(i, dz, du)
	case a.steps > lastBalance:
	case dz > imbalance*du:
		a.shift(i, -1)
	case du > imbalance*dz:
		a.shift(i, 1)
	}
}

// balanceWarily is for penalties that are not convex, with which a small ρ can
// cycle. ρ rises whenever the steps fail to shrink, and falls only a few times.
func (a *admm) balanceWarily(i int, dz, du float64) {
	const mostFalls = 5
	stuck := a.lastMove[i] > 0 && dz+du > 0.999*a.lastMove[i]
	a.lastMove[i] = dz + du
	switch drifting := dz > imbalance*du; {
	case drifting && a.falls[i] < mostFalls:
		a.falls[i]++
		a.shift(i, -1)
	case !drifting && stuck && a.mayStiffen(i):
		a.shift(i, 1)
	}
}

// mayStiffen keeps D within L where ISTA's step is the test of a zero, since a
// larger D has fixed points that fail it.
func (a *admm) mayStiffen(i int) bool {
	limit := a.lipschitz()
	if numeric.Finite(a.kink) {
		limit *= rungRatio * rungRatio
	}
	return rungRatio*peak(a.at(i).diagonal) <= limit
}

// shift moves a row along the ladder and keeps its multiplier Du.
func (a *admm) shift(i, by int) {
	if next := a.rung[i] + by; next >= 0 && next < rungs {
		a.rung[i], a.lastMove[i] = next, 0
		kernel.Convert(a.u.Row(i), a.u.Row(i), math.Pow(rungRatio, float64(-by)))
	}
}

// size returns the norm of row i of a change, in the metric of the columns.
func (a *admm) size(i int, change *block) float64 {
	kernel.Times(a.rhs.Row(i), change.Row(i), a.columns)
	return math.Sqrt(kernel.Dot(a.rhs.Row(i), change.Row(i)))
}

func (a *admm) unrest(i int) float64 {
	scratch := a.rhs.Row(i)
	kernel.Axpby(scratch, 1, a.changeZ.Row(i), 1, a.changeU.Row(i))
	kernel.Times(scratch, scratch, a.at(i).diagonal)
	return a.peak(scratch) / relaxation
}
