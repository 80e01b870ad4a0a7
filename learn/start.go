package learn

import (
	"context"
	"math"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// startSignals is how many validation signals the initial threshold is chosen on.
const startSignals = 32

// maxChosenDepth is the deepest FISTA network that start chooses by itself.
const maxChosenDepth = 240

// start returns the untrained ISTA or FISTA network: the classical algorithm,
// with the thresholds that are best at its depth. LASSO's own threshold is far
// too low for that, since it is best only after many more iterations.
//
// With deepen, the depth doubles for as long as that pays. Training cannot make
// up for too few layers where H is ill-conditioned.
func (c *calibration) start(ctx context.Context, s Settings, deepen bool) (unroll.Network, error) {
	const worthwhile, maxActivations = 1, 1 << 24 // dB; for one signal
	best, step, err := c.bestThresholds(ctx, s)
	_, n := c.frame.Operator.Dims()
	for err == nil && deepen && 2*s.Layers <= min(maxChosenDepth, maxActivations/n) {
		deeper := s
		deeper.Layers *= 2
		var found thresholds
		if found, err = c.searchThresholds(ctx, deeper, step); found.snr < best.snr+worthwhile {
			break
		}
		s, best = deeper, found
	}
	if err != nil {
		return unroll.Network{}, err
	}
	return c.classical(s, s.knots(1.25*c.peak/best.last), step, best.first, best.last)
}

// bestThresholds returns the step, and the thresholds that suit it at the depth of s.
func (c *calibration) bestThresholds(ctx context.Context, s Settings) (best thresholds, step float64, err error) {
	lipschitz := linop.SquaredNorm(c.frame.Operator)
	if !(lipschitz > 0) || !numeric.Finite(lipschitz) {
		return best, 0, fault.Inputf("the operator's squared norm is %g; it must be positive and finite", lipschitz)
	}
	step = 1 / lipschitz
	if s.traits().Tied {
		// ISTA needs all the speed it can get. At (2 − ε)/L the strongest mode
		// still decays by (1 − ε)ᵀ, here e⁻⁶ or better.
		step *= 2 - min(max(6/float64(s.Layers), 0.03), 1)
	}
	best, err = c.searchThresholds(ctx, s, step)
	return best, step, err
}

// thresholds are those of the first and the last layer, with the SNR they give.
type thresholds struct{ first, last, snr float64 }

// classical returns a network whose thresholds fall geometrically from first to
// last, with Nesterov's momentum if it is FISTA.
func (c *calibration) classical(s Settings, k bspline.Knots, step, first, last float64) (unroll.Network, error) {
	shrink := s.Start
	if shrink == nil {
		shrink = func(z float64) float64 { return z - min(max(z, -1), 1) }
	}
	coefficients := k.Sites()
	for i, z := range coefficients {
		coefficients[i] = shrink(z)
	}
	s.constraint().Project(k, coefficients)
	spline, err := bspline.New(k, coefficients)
	n := c.network
	n.Kind, n.Precision, n.Layers = s.Kind, s.Precision, make([]unroll.Layer, s.Layers)
	for t := range n.Layers {
		n.Layers[t] = unroll.Layer{Spline: spline, Threshold: last, Step: step}
		if !s.traits().Tied {
			n.Layers[t].Threshold *= math.Pow(first/last, remaining(t, s.Layers))
			n.Layers[t].Momentum = float64(t) / float64(t+3)
		}
	}
	return n, err
}

// remaining falls from 1 at the first layer to 0 at the last.
func remaining(t, depth int) float64 { return float64(depth-1-t) / float64(max(depth-1, 1)) }

func (c *calibration) searchThresholds(ctx context.Context, s Settings, step float64) (thresholds, error) {
	const rounds, usualTries = 2, 12 // for a schedule; in one search
	count := c.affordable(startSignals)
	few := data.Pairs{X: numeric.Head(c.validation.X, count), Y: numeric.Head(c.validation.Y, count)}
	// Above this, soft thresholding leaves every estimate at zero.
	correlation := blockop.Adjoint(c.frame.Operator, few.Y)
	top := step * max(c.peakOf(correlation), c.network.MeasurementRMS/math.Sqrt(step)/1e3)
	n, err := c.classical(s, bspline.Knots{Step: 0.2, PerOctave: 4, Count: 32}, step, top, top)
	if err != nil {
		return thresholds{}, err
	}
	w, err := backprop.New(n, s.Loss)
	if err != nil {
		return thresholds{}, err
	}
	theta := w.Parameters()
	tried, expected := 0, usualTries
	if !s.traits().Tied {
		expected *= 1 + 2*rounds
	}
	snr := func(first, last float64) float64 {
		if tried++; count < startSignals { // signals so long that the search takes minutes
			s.report("starting", min(tried, expected-1), expected, math.NaN())
		}
		for t, layer := range w.Layers(theta) {
			layer.LogThreshold[0] = math.Log(last/top) + remaining(t, s.Layers)*math.Log(first/last)
		}
		value, failure := w.SNR(ctx, theta, few)
		if failure != nil {
			err = failure
		}
		return value
	}
	last := descendingSearch(top, func(tau float64) float64 { return snr(tau, tau) })
	first := last
	for round := 0; round < rounds && !s.traits().Tied; round++ {
		first = descendingSearch(top, func(tau float64) float64 { return snr(tau, last) })
		last = descendingSearch(first, func(tau float64) float64 { return snr(first, tau) })
	}
	found := thresholds{first, last, snr(first, last)}
	return found, err
}

// descendingSearch halves a threshold from top until the score has stopped
// rising, and then refines the best to within about 10%.
func descendingSearch(top float64, score func(float64) float64) float64 {
	const patience, maxHalvings, progress = 3, 48, 1e-3
	best, bestScore := top, math.Inf(-1)
	try := func(tau float64) bool {
		value := score(tau)
		if value > bestScore+progress {
			best, bestScore = tau, value
		}
		return best == tau
	}
	for i, misses := 0, 0; i < maxHalvings && misses < patience; i++ {
		if misses++; try(math.Ldexp(top, -i)) {
			misses = 0
		}
	}
	for _, ratio := range []float64{math.Sqrt2, math.Sqrt(math.Sqrt2)} {
		if centre := best; !try(centre * ratio) {
			try(centre / ratio)
		}
	}
	return best
}
