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

// judge decides when a signal is finished, the same way for every solver.
type judge struct {
	settings   Settings
	checkEvery int
	result     *Result

	mutex sync.Mutex
	done  int
}

func newJudge(o *objective, settings Settings, checkEvery, signals int) *judge {
	result := &Result{Solver: settings.Solver, Cost: make([]float64, signals), Violation: make([]float64, signals)}
	if o.hasGap() {
		result.Gap = make([]float64, signals)
	}
	return &judge{settings: settings, checkEvery: checkEvery, result: result}
}

// hearing is the judge at work on one group.
type hearing struct {
	*judge
	*state
	solver  stepper
	records []record
	due     []int  // the rows under test
	tested  *block // their iterates, side by side
}

// record is what the judge remembers of a signal.
type record struct {
	unit, floor float64 // of the violation
	least       float64
	leastAt     int
	status      Status // empty until the signal is finished
}

func (j *judge) hear(s *state, solver stepper) *hearing {
	h := &hearing{judge: j, state: s, solver: solver, records: perRow[record](s.group), tested: s.group.block(s.n)}
	for i := range h.records {
		top := positiveOr(peak(s.b.Row(i)), 1)
		h.records[i] = record{unit: min(top, positiveOr(s.level*s.weight, top)), floor: rounding * top, least: math.Inf(1)}
	}
	return h
}

// review finishes the signals that are done after iteration k. It looks less
// often as a run grows long.
func (h *hearing) review(k int) {
	h.recordCosts(k)
	last := k >= h.settings.MaxIterations
	if !last && k%(h.checkEvery<<min(k/100, 2)) != 0 {
		return
	}
	h.due = h.due[:0]
	for i := range h.group.rows() {
		if last || h.worthTesting(i, k) {
			h.due = append(h.due, i)
		}
	}
	h.test(k)
	finished := 0
	for _, i := range slices.Backward(h.due) {
		if status := h.records[i].status; status != "" {
			h.group.finish(i, h.x.Row(i), k, status)
			finished++
		}
	}
	h.report(finished, k)
}

// worthTesting spares most of the tests of a signal whose steps are still far
// larger than the tolerance.
func (h *hearing) worthTesting(i, k int) bool {
	r := h.records[i]
	return h.stage[i] == 0 && (k%100 == 0 || h.solver.unrest(i) <= max(2*h.settings.Tolerance*r.unit, r.floor))
}

func (h *hearing) test(k int) {
	if len(h.due) == 0 {
		return
	}
	x, residual, g := h.tested.Slice(0, len(h.due)), h.residual.Slice(0, len(h.due)), h.gradient.Slice(0, len(h.due))
	for at, i := range h.due {
		copy(x.Row(at), h.x.Row(i))
	}
	h.product.Apply(residual, x)
	for at, i := range h.due {
		kernel.Axpby(residual.Row(at), 1, h.y.Row(i), -1, residual.Row(at))
	}
	h.product.Adjoint(g, residual)
	for at, i := range h.due {
		h.decide(i, k, residual.Row(at), g.Row(at))
	}
}

// decide sets the status of row i and, if that finishes it, its figures.
func (h *hearing) decide(i, k int, residual, g []float64) {
	x, r := h.x.Row(i), &h.records[i]
	diverged := !numeric.Finite(energy(x) + energy(residual)) // as when an Adjoint is not the transpose
	if diverged {
		clear(x)
		residual, g = h.y.Row(i), h.b.Row(i)
	}
	violation := h.violation(x, g)
	if violation < r.least {
		r.least, r.leastAt = violation, k
	}
	switch {
	case diverged:
		r.status = Diverged
	case violation <= h.settings.Tolerance*r.unit:
		r.status = Converged
	case violation <= r.floor && k-r.leastAt >= max(20, k/4):
		r.status = PrecisionLimit
	case k >= h.settings.MaxIterations:
		r.status = IterationLimit
	default:
		return
	}
	signal := h.group.signals[i]
	h.result.Cost[signal], h.result.Violation[signal] = h.cost(x, residual), violation/r.unit
	if h.result.Gap != nil {
		h.result.Gap[signal] = h.gap(x, residual, g)
	}
}

func (h *hearing) recordCosts(k int) {
	if h.settings.Record == nil {
		return
	}
	h.misfit(h.residual, h.y, h.x)
	for i, signal := range h.group.signals {
		h.settings.Record(signal, k, h.cost(h.x.Row(i), h.residual.Row(i)))
	}
}

func (j *judge) report(finished, k int) {
	if j.settings.Progress == nil {
		return
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.done += finished
	j.settings.Progress(j.done, k)
}
