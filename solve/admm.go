package solve

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/splista/splista/internal/kernel"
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
)

var (
	relaxation   = 1.8 // α
	balanceEvery = 10
	imbalance    = 5.0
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

func prepareADMM(o *objective) func(*state) stepper {
	scale := make([]float64, o.n)
	for j, column := range o.columns {
		scale[j] = entryOrOne(o.weights, j) / column
	}
	return func(s *state) stepper { return newADMM(s, scale) }
}

// admm keeps z as the state's iterate, since z is the one that is sparse.
type admm struct {
	*state
	scale               []float64 // wₙ/‖hₙ‖²
	u, changeZ, changeU *block
	rhs, solution       *block // their row k belongs to row order[k]
	order, rung         []int
	normal              *normal
	steps               int
	lastUnrest          []float64
}

func newADMM(s *state, scale []float64) *admm {
	g := s.group
	a := &admm{
		state: s, scale: scale, u: g.block(s.n), changeZ: g.block(s.n), changeU: g.block(s.n), rhs: g.block(s.n), solution: g.block(s.n),
		rung: perRow[int](g), normal: s.newNormal(g, roughly), lastUnrest: perRow[float64](g),
	}
	for i := range g.rows() {
		a.rung[i] = startingRung
		// At a solution Du = Hᵀ(y − Hz), so a start that is not zero implies a u.
		for j, u := 0, a.u.Row(i); j < s.n && s.warm; j++ {
			u[j] = s.gradient.Row(i)[j] / (startingRho * s.columns[j])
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
		if a.l1 || a.stage[i] > 0 {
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

// balance lowers ρ while z moves much more than u, and raises it in the opposite
// case. Without convexity a small ρ can cycle, so there it rises whenever the
// steps fail to shrink.
func (a *admm) balance(i int) {
	dz, du := a.size(i, a.changeZ), a.size(i, a.changeU)
	move := 0
	switch convex := a.l1 || a.stage[i] > 0; {
	case !convex:
		if last := a.lastUnrest[i]; last > 0 && dz+du > last && du > 0.01*dz && rungRatio*peak(a.at(i).diagonal) <= ceiling*a.lipschitz() {
			move = 1
		}
		a.lastUnrest[i] = dz + du
	case a.steps > lastBalance:
	case dz > imbalance*du:
		move = -1
	case du > imbalance*dz:
		move = 1
	}
	if next := a.rung[i] + move; move != 0 && next >= 0 && next < rungs {
		a.rung[i], a.lastUnrest[i] = next, 0
		kernel.Convert(a.u.Row(i), a.u.Row(i), math.Pow(rungRatio, float64(-move)))
	}
}

var ceiling = 1.001
var lastBalance = 2000

// size returns the norm of row i of a change, in the metric of the columns.
func (a *admm) size(i int, change *block) float64 {
	kernel.Times(a.rhs.Row(i), change.Row(i), a.columns)
	return math.Sqrt(kernel.Dot(a.rhs.Row(i), change.Row(i)))
}

func (a *admm) unrest(i int) float64 {
	scratch := a.rhs.Row(i)
	kernel.Axpby(scratch, 1, a.changeZ.Row(i), 1, a.changeU.Row(i))
	kernel.Times(scratch, scratch, a.at(i).diagonal)
	return peak(scratch) / relaxation
}
