package learn

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// filterKnots has two knots to an octave and 16 cells a side, which AVX-512 looks
// up within a register. They reach 48 thresholds.
var filterKnots = bspline.Knots{Step: 0.125, PerOctave: 2, Count: 15}

// bankKnots returns the asked number of knots over the reach of filterKnots.
func (s Settings) bankKnots() bspline.Knots {
	k := bspline.Knots{Step: 1, Count: s.Knots}
	if s.Spacing == Geometric {
		k.PerOctave = max(2, 1<<bits.Len(uint((s.Knots-1)/8)))
	}
	k.Step = min(0.5, cubic.Knot(kernel.Grid(filterKnots), filterKnots.Count)/cubic.Knot(kernel.Grid(k), k.Count))
	return k
}

// A schedule gives the untrained layers. τ and ρ change geometrically from the
// first layer to the last; all but the momentum are logarithms.
type schedule struct{ firstTau, lastTau, firstRho, lastRho, momentum float64 }

// start returns sliding-window DCT shrinkage, on the schedule that is best for it.
func (f *filterFit) start(ctx context.Context, s Settings) (unroll.Network, error) {
	n, err := f.cosineNetwork(s)
	if err != nil {
		return n, err
	}
	w, err := backprop.New(n, s.Loss)
	if err != nil {
		return n, err
	}
	const samples = 1 << 15
	count := max(2, min(2*startSignals, samples/f.shape.Len()))
	few := data.Pairs{X: numeric.Head(f.validation.X, count), Y: numeric.Head(f.validation.Y, count)}
	theta := w.Parameters()
	score := func(p schedule) float64 {
		for t, l := range w.Layers(theta) {
			share := remaining(t, s.Layers)
			for k := range l.LogThreshold {
				l.LogThreshold[k] = p.lastTau + share*(p.firstTau-p.lastTau)
			}
			l.LogRho[0], l.Momentum[0] = p.lastRho+share*(p.firstRho-p.lastRho), p.momentum
		}
		snr, failure := f.score(ctx, w, theta, few)
		err = cmp.Or(err, failure)
		return snr
	}
	best := f.searchSchedule(score)
	if score(best); err != nil {
		return n, err
	}
	return w.Network(theta)
}

// cosineNetwork has τ and ρ of 1 in every layer.
func (f *filterFit) cosineNetwork(s Settings) (unroll.Network, error) {
	n, window := f.network, f.window(s.Size)
	if err := engine.CheckWindow(kernel.Window(window), 1); err != nil {
		return n, err
	}
	shrink := s.Start
	if shrink == nil {
		shrink = func(u float64) float64 { return u - u/(1+u*u*u*u) }
	}
	knots := s.bankKnots()
	right := knots.Sites()[knots.Count+2:]
	for i, u := range right {
		right[i] = shrink(u)
	}
	s.projectOdd(knots)(backprop.Layer{Coefficients: right})
	spline, err := bspline.New(knots, cubic.Odd(right))
	atoms := engine.Cosines(kernel.Window(window))
	if f.zeroMean && window.Len() > 1 {
		atoms = numeric.Rows(atoms, 1, window.Len())
	}
	count, _ := atoms.Dims()
	n.Kind, n.Precision, n.Sparse = s.Kind, s.Precision, f.shape.Rows == 1 && mostlyZero(f.sample.X)
	for t := range s.Layers {
		n.Layers = append(n.Layers, unroll.Layer{Step: 1, Bank: &unroll.Bank{
			Size: window, Dilation: f.dilation(window, t, s.Layers), Filters: atoms, Rho: 1,
			Splines: slices.Repeat([]*bspline.Spline{spline}, count), Thresholds: slices.Repeat([]float64{1}, count),
		}})
	}
	if !f.anySize() {
		n.Linear = f.linear
	}
	return n, err
}

// dilation spreads the taps of every other layer of an image's network, but never
// those of the last. Small blocks gain nothing from it.
func (f *filterFit) dilation(window linop.Shape, t, depth int) int {
	const smallest = 40
	if min(f.shape.Rows, f.shape.Cols) >= smallest && (depth-t)%2 == 0 && engine.CheckWindow(kernel.Window(window), 2) == nil {
		return 2
	}
	return 1
}

// searchSchedule first finds the scale of the thresholds. Then it moves one value
// at a time, by ever smaller steps.
func (f *filterFit) searchSchedule(score func(schedule) float64) schedule {
	const widest, progress = 30, 0.02 // from the first τ to the last; dB
	best := f.usualSchedule(descendingSearch(f.network.SignalRMS, func(tau float64) float64 { return score(f.usualSchedule(tau)) }))
	bestScore := score(best)
	try := func(p schedule) bool {
		if p.lastTau > p.firstTau || p.firstTau-p.lastTau > math.Log(widest) || p.momentum < 0 || p.momentum > 0.7 {
			return false
		}
		value := score(p)
		if value > bestScore+progress {
			best, bestScore = p, value
		}
		return best == p
	}
	for _, step := range []float64{1.2, 0.6, 0.3} {
		for _, direction := range []schedule{{momentum: 0.25}, {firstRho: 1.5}, {lastRho: 1.5}, {firstTau: 1}, {lastTau: 1}} {
			for _, sign := range []float64{1, -1} {
				moved := false
				for try(best.plus(sign*step, direction)) {
					moved = true
				}
				if moved {
					break
				}
			}
		}
	}
	return best
}

// usualSchedule starts at the threshold tau. Each ρ is σ²/τ², as in a Wiener
// filter. But a denoiser that went back that far to y would undo its own work.
func (f *filterFit) usualSchedule(tau float64) schedule {
	n := f.network
	power := math.Pow(n.MeasurementRMS/n.SignalRMS, 2)
	if f.denoising() {
		return schedule{math.Log(tau), math.Log(tau / 3), math.Log(8 * power), math.Log(8 * power), 0}
	}
	rho := func(tau float64) float64 { return math.Log(max(0.5*n.Sigma*n.Sigma/(tau*tau), 1e-3*power)) }
	return schedule{math.Log(tau), math.Log(tau / 7), rho(tau), rho(tau / 7), 0.3}
}

// denoising reports whether the operator is the identity.
func (c *calibration) denoising() bool {
	selection := ability.Of(c.network.Operator).Selection
	return selection != nil && selection.Keep == nil
}

func (p schedule) plus(a float64, q schedule) schedule {
	return schedule{
		p.firstTau + a*q.firstTau, p.lastTau + a*q.lastTau,
		p.firstRho + a*q.firstRho, p.lastRho + a*q.lastRho, p.momentum + a*q.momentum,
	}
}
