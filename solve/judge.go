package solve

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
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

// record is what the judge remembers of a signal.
type record struct {
	unit, floor float64 // of the violation
	least       float64
	leastAt     int
}

func newJudge(o *objective, settings Settings, checkEvery, signals int) *judge {
	result := &Result{Solver: settings.Solver, Cost: make([]float64, signals), Violation: make([]float64, signals)}
	if o.hasGap() {
		result.Gap = make([]float64, signals)
	}
	return &judge{settings: settings, checkEvery: checkEvery, result: result}
}

// watch returns the function that reviews a group after iteration k.
func (j *judge) watch(s *state) func(k int) {
	records := perRow[record](s.group)
	for i := range records {
		top := positiveOr(peak(s.b.Row(i)), 1)
		records[i] = record{unit: min(top, positiveOr(s.level*s.weight, top)), floor: rounding * top, least: math.Inf(1)}
	}
	return func(k int) {
		j.recordCosts(s, k)
		if !j.due(s, k) {
			return
		}
		s.measure()
		before := s.group.rows()
		for i := before - 1; i >= 0; i-- {
			if s.stage[i] == 0 || k >= j.settings.MaxIterations {
				j.review(s, i, k, &records[i])
			}
		}
		j.report(before-s.group.rows(), k)
	}
}

func (j *judge) recordCosts(s *state, k int) {
	if j.settings.Record == nil {
		return
	}
	s.system.residual(s.residual, s.y, s.x)
	for i, signal := range s.group.signals {
		j.settings.Record(signal, k, s.cost(s.x.Row(i), s.residual.Row(i)))
	}
}

// due tests long runs less often, and a group not at all while on its approach.
func (j *judge) due(s *state, k int) bool {
	if k >= j.settings.MaxIterations {
		return true
	}
	return k%(j.checkEvery<<min(k/100, 2)) == 0 && floats.Min(s.stage[:s.group.rows()]) == 0
}

// verdict returns "" for a signal that should go on.
func (j *judge) verdict(r *record, violation float64, k int) Status {
	if violation < r.least {
		r.least, r.leastAt = violation, k
	}
	switch {
	case violation <= j.settings.Tolerance*r.unit:
		return Converged
	case violation <= r.floor && k-r.leastAt >= max(20, k/4):
		return PrecisionLimit
	case k >= j.settings.MaxIterations:
		return IterationLimit
	}
	return ""
}

func (j *judge) review(s *state, i, k int, r *record) {
	x, residual, g := s.x.Row(i), s.residual.Row(i), s.gradient.Row(i)
	violation, status := s.violation(x, g), Diverged
	if finite(energy(x) + energy(residual)) {
		status = j.verdict(r, violation, k)
	} else { // as when an operator's Adjoint is not its transpose
		clear(x)
		residual, g = s.y.Row(i), s.b.Row(i)
		violation = s.violation(x, g)
	}
	if status == "" {
		return
	}
	signal := s.group.signals[i]
	j.result.Cost[signal], j.result.Violation[signal] = s.cost(x, residual), violation/r.unit
	if j.result.Gap != nil {
		j.result.Gap[signal] = s.gap(x, residual, g)
	}
	s.group.finish(i, x, k, status)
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
