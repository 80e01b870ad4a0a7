package data

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/splista/splista/internal/fault"
)

// StudentT coefficients follow Student's t distribution with unit scale and
// Degrees > 2 degrees of freedom. None is zero, but a few hold most of the
// energy when Degrees is near 2.
type StudentT struct{ Degrees float64 }

// Sample implements [Sampler].
func (p StudentT) Sample(rng *rand.Rand, dst []float64) {
	t := distuv.StudentsT{Sigma: 1, Nu: p.Degrees, Src: rng}
	for i := range dst {
		dst[i] = t.Rand()
	}
}

// Moments implements [Prior].
func (p StudentT) Moments() (mean, second float64) { return 0, p.Degrees / (p.Degrees - 2) }

// Validate implements [Prior].
func (p StudentT) Validate() error {
	const most = 1000
	if p.Degrees > 2 && p.Degrees <= most {
		return nil
	}
	return fault.Inputf("Student's t has %g degrees of freedom; give more than 2, for a finite power, and at most %d", p.Degrees, most)
}

// Posterior implements [Prior]. The distribution is a mixture of N(0, 1/w) over
// w ~ Gamma(ν/2, ν/2). The trapezoid rule in log w integrates over that mixture
// to about five digits, at any noise level.
func (p StudentT) Posterior(mean, variance, r []float64, noise float64) {
	noise = max(noise, leastNoise)
	grid := newPrecisionGrid(p.Degrees)
	parts := make([]component, grid.needed(floats.Norm(r, math.Inf(1))))
	for k := range parts {
		parts[k] = grid.component(k, noise)
	}
	for i, observed := range r {
		mean[i], variance[i] = mixture(parts[:min(grid.needed(observed), len(parts))], observed, noise)
	}
}

// precisionGrid holds the nodes log w = top − k·step.
type precisionGrid struct{ degrees, top, bottom, step float64 }

func newPrecisionGrid(degrees float64) precisionGrid {
	const negligible = -15
	g := precisionGrid{degrees: degrees, step: 1.3 / math.Sqrt(degrees+2)}
	for g.logDensity(g.top) > negligible {
		g.top += g.step
	}
	for g.logDensity(g.bottom) > negligible {
		g.bottom -= g.step
	}
	return g
}

// logDensity is that of u = log w, relative to its peak.
func (g precisionGrid) logDensity(u float64) float64 { return g.degrees / 2 * (u - math.Expm1(u)) }

// needed counts the nodes that matter for r: a large r moves weight to small w.
func (g precisionGrid) needed(r float64) int {
	shift := math.Log1p(r * r / g.degrees)
	if math.IsInf(shift, 0) || math.IsNaN(shift) {
		shift = 0
	}
	return 1 + int((g.top-g.bottom+shift)/g.step)
}

// component is one Gaussian of the mixture, as seen through the noise.
type component struct {
	logWeight, curvature float64 // log p(r, w) = logWeight − curvature·r²
	gain, loss           float64 // E[x | r, w] = gain·r, and loss = 1 − gain
}

func (g precisionGrid) component(k int, noise float64) component {
	u := g.top - float64(k)*g.step
	power := math.Exp(-u)
	total := power + noise
	return component{g.logDensity(u) - math.Log(total)/2, 1 / (2 * total), power / total, noise / total}
}

func mixture(parts []component, r, noise float64) (mean, variance float64) {
	gain, doubt := mixtureGain(parts, r)
	return gain * r, gain*noise + r*r*doubt
}

// mixtureGain returns the mean and the variance of the components' gains, given r.
func mixtureGain(parts []component, r float64) (mean, variance float64) {
	peak := math.Inf(-1)
	for _, c := range parts {
		peak = max(peak, c.logWeight-c.curvature*r*r)
	}
	var total, gain, loss, loss2 float64
	for _, c := range parts {
		weight := math.Exp(c.logWeight - c.curvature*r*r - peak)
		total += weight
		gain += weight * c.gain
		loss += weight * c.loss
		loss2 += weight * c.loss * c.loss
	}
	gain, loss, loss2 = gain/total, loss/total, loss2/total
	return gain, max(loss2-loss*loss, 0)
}
