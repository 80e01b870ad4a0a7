package kernel

import "math"

// A complex vector holds its real parts and then its imaginary parts. A table
// shrinks it to x = g·z, with the gain g = τ·φ(a/τ)/a at a = |z|. φ must be odd.

// Halves returns the real and the imaginary parts of a complex vector.
func Halves[T Float](z []T) (re, im []T) { return z[:len(z)/2], z[len(z)/2:] }

// Magnitudes sets a = max(|re + i·im|, floor), for numbers that can be squared.
func Magnitudes[T Float](a, re, im []T, floor T) {
	mustMatch(len(a), len(re))
	mustMatch(len(a), len(im))
	for i := magnitudesVector(a, re, im, floor); i < len(a); i++ {
		a[i] = max(T(math.Sqrt(float64(re[i]*re[i]+im[i]*im[i]))), floor)
	}
}

// Abs returns the magnitudes of a complex vector in a new slice.
func Abs[T Float](z []T) []T {
	re, im := Halves(z)
	a := make([]T, len(re))
	Magnitudes(a, re, im, 0)
	return a
}

// polar is a chunk of a complex vector, located in a table by its magnitudes.
type polar[T Float] struct {
	places[T]

	inverse, gain [chunk]T // 1/a and g
}

// locate returns 1/a and g. Close to zero φ(u)/u is φ′(0) + O(u²), so a floor on a
// changes g by less than rounding, and keeps it and its derivatives finite.
func (t *Table[T]) locate(p *polar[T], re, im []T, tau T) (inverse, gain []T) {
	floor := 1e-7
	if single[T]() {
		floor = 3e-4
	}
	inverse, gain = p.inverse[:len(re)], p.gain[:len(re)]
	Magnitudes(inverse, re, im, T(max(floor*float64(tau)/t.perStep, leastMagnitude)))
	p.find(t.locator, inverse, t.perStep/float64(tau))
	t.values(gain, &p.places, tau)
	Reciprocal(inverse, inverse, 0)
	Times(gain, gain, inverse)
	return inverse, gain
}

// leastMagnitude has a reciprocal in float32.
const leastMagnitude = 1e-30

// EvalMagnitudes is Eval for complex vectors: it shrinks the magnitudes and keeps
// the phases.
func (t *Table[T]) EvalMagnitudes(x, z []T, tau T) { t.evalMagnitudes(x, z, tau, false) }

// EvalMagnitudesSlope also returns the trace of the Jacobian, Σ φ′(a/τ) + g.
func (t *Table[T]) EvalMagnitudesSlope(x, z []T, tau T) float64 {
	return t.evalMagnitudes(x, z, tau, true)
}

func (t *Table[T]) evalMagnitudes(x, z []T, tau T, traced bool) (trace float64) {
	mustMatch(len(x), len(z))
	var p polar[T]
	for from, n := 0, len(z)/2; from < n; from += chunk {
		to := min(from+chunk, n)
		re, im := z[from:to], z[n+from:n+to]
		_, gain := t.locate(&p, re, im, tau)
		Times(x[from:to], re, gain)
		Times(x[n+from:n+to], im, gain)
		if traced {
			trace += t.sumSlopes(&p.places, to-from)*t.perStep + Sum(gain)
		}
	}
	return trace
}

// BackwardMagnitudes is Backward for complex vectors. The part ρ of r along z goes
// to the moments and is multiplied by φ′, and the part across z by g:
//
//	ρ = Re(z̄·r)/a        r ← g·r + (φ′ − g)·ρ·z/a
func (t *Table[T]) BackwardMagnitudes(r, z []T, tau T, m *Moments[T]) {
	mustMatch(len(r), len(z))
	mustMatch(m.size, len(t.cubics))
	var (
		p       polar[T]
		scratch [2][chunk]T
	)
	for from, n := 0, len(z)/2; from < n; from += chunk {
		to := min(from+chunk, n)
		rho, term := scratch[0][:to-from], scratch[1][:to-from]
		inverse, gain := t.locate(&p, z[from:to], z[n+from:n+to], tau)
		Times(rho, r[from:to], z[from:to])
		Times(term, r[n+from:n+to], z[n+from:n+to])
		Axpby(rho, 1, rho, 1, term)
		Times(rho, rho, inverse)
		m.add(rho, &p.places)

		Times(term, rho, gain)
		t.scaleBySlopes(rho, &p.places)
		Axpby(rho, 1, rho, -1, term)
		Times(rho, rho, inverse)
		for _, at := range [2]int{from, n + from} {
			part := r[at:][:len(rho)]
			Times(term, rho, z[at:][:len(rho)])
			Times(part, part, gain)
			Axpby(part, 1, part, 1, term)
			// What g shrinks layer after layer must not become subnormal.
			SoftThreshold(part, part, tiniest[T]())
		}
	}
}

func tiniest[T Float]() T {
	tiny := tiny64
	if single[T]() {
		tiny = tiny32
	}
	return T(tiny)
}
