package solve

import (
	"math"
	"slices"
	"sync"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
)

// rounding is the share of ‖Hᵀy‖∞ below which a violation that has stopped
// falling is put down to rounding errors.
const rounding = 1e-11

// stoppingRule decides when a signal is finished, the same way for every solver.
type stoppingRule struct {
	settings   Settings
	checkEvery int
	result     *Result

	mutex sync.Mutex
	done  int
}

func newStoppingRule(o *objective, settings Settings, checkEvery, signals int) *stoppingRule {
	result := &Result{Solver: settings.Solver, Cost: make([]float64, signals), Violation: make([]float64, signals)}
	if o.hasGap() {
		result.Gap = make([]float64, signals)
	}
	return &stoppingRule{settings: settings, checkEvery: checkEvery, result: result}
}

// monitor is the stopping rule at work on one group.
type monitor struct {
	*stoppingRule
	*iterates
	solver  stepper
	records []record
	due     []int  // the rows under test
	tested  *block // their iterates, side by side
}

// record is what the stopping rule remembers of a signal.
type record struct {
	unit, floor float64 // of the violation
	least       float64
	leastAt     int
	status      Status // empty until the signal is finished
}

func (r *stoppingRule) watch(s *iterates, solver stepper) *monitor {
	m := &monitor{stoppingRule: r, iterates: s, solver: solver, records: perRow[record](s.group), tested: s.group.block(s.n)}
	for i := range m.records {
		top := positiveOr(s.peak(s.b.Row(i)), 1)
		m.records[i] = record{unit: min(top, positiveOr(s.level*s.weight, top)), floor: rounding * top, least: math.Inf(1)}
	}
	return m
}

// review finishes the signals that are done after iteration k. It looks less
// often as a run grows long.
func (m *monitor) review(k int) {
	m.recordCosts(k)
	last := k >= m.settings.MaxIterations
	if !last && k%(m.checkEvery<<min(k/100, 2)) != 0 {
		return
	}
	m.due = m.due[:0]
	for i := range m.group.rows() {
		if last || m.worthTesting(i, k) {
			m.due = append(m.due, i)
		}
	}
	m.test(k)
	finished := 0
	for _, i := range slices.Backward(m.due) {
		if status := m.records[i].status; status != "" {
			m.group.finish(i, m.x.Row(i), k, status)
			finished++
		}
	}
	m.report(finished, k)
}

// worthTesting spares most of the tests of a signal whose steps are still far
// larger than the tolerance.
func (m *monitor) worthTesting(i, k int) bool {
	r := m.records[i]
	return m.stage[i] == 0 && (k%100 == 0 || m.solver.unrest(i) <= max(2*m.settings.Tolerance*r.unit, r.floor))
}

func (m *monitor) test(k int) {
	if len(m.due) == 0 {
		return
	}
	x, residual, g := m.tested.Slice(0, len(m.due)), m.residual.Slice(0, len(m.due)), m.gradient.Slice(0, len(m.due))
	for at, i := range m.due {
		copy(x.Row(at), m.x.Row(i))
	}
	m.product.Apply(residual, x)
	for at, i := range m.due {
		kernel.Axpby(residual.Row(at), 1, m.y.Row(i), -1, residual.Row(at))
	}
	m.product.Adjoint(g, residual)
	for at, i := range m.due {
		m.decide(i, k, residual.Row(at), g.Row(at))
	}
}

// decide sets the status of row i and, if that finishes it, its figures.
func (m *monitor) decide(i, k int, residual, g []float64) {
	x, r := m.x.Row(i), &m.records[i]
	diverged := !numeric.Finite(energy(x) + energy(residual)) // as when an Adjoint is not the transpose
	if diverged {
		clear(x)
		residual, g = m.y.Row(i), m.b.Row(i)
	}
	violation := m.violation(x, g)
	if violation < r.least {
		r.least, r.leastAt = violation, k
	}
	switch {
	case diverged:
		r.status = Diverged
	case violation <= m.settings.Tolerance*r.unit:
		r.status = Converged
	case violation <= r.floor && k-r.leastAt >= max(20, k/4):
		r.status = PrecisionLimit
	case k >= m.settings.MaxIterations:
		r.status = IterationLimit
	default:
		return
	}
	signal := m.group.signals[i]
	m.result.Cost[signal], m.result.Violation[signal] = m.cost(x, residual), violation/r.unit
	if m.result.Gap != nil {
		m.result.Gap[signal] = m.gap(x, residual, g)
	}
}

func (m *monitor) recordCosts(k int) {
	if m.settings.Record == nil {
		return
	}
	m.misfit(m.residual, m.y, m.x)
	for i, signal := range m.group.signals {
		m.settings.Record(signal, k, m.cost(m.x.Row(i), m.residual.Row(i)))
	}
}

func (r *stoppingRule) report(finished, k int) {
	if r.settings.Progress == nil {
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.done += finished
	r.settings.Progress(r.done, k)
}
