package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/internal/numeric"
)

// clipAndAverage sets the gradient to the mean of the examples' own, each cut
// to a multiple of their usual norm. Those that overflowed count as zero.
func (d *descent) clipAndAverage(each backprop.Result) {
	const clip = 2
	clear(d.gradient)
	var norms, snr runningMean
	for _, v := range each.SNR {
		snr.add(v)
	}
	rows, group := each.Gradient.RawMatrix().Rows, d.workspace.Group()
	for i := range rows {
		g := each.Gradient.RawRowView(i)
		if d.Optimizer == SGD {
			d.keepCoefficients(g)
		}
		norm := floats.Norm(g, 2)
		if norm == 0 || !numeric.Finite(norm) {
			continue
		}
		if d.usualNorm == 0 {
			d.usualNorm = norm
		}
		limit := (clip + allowance(snr.mean-each.SNR[i*group])) * d.usualNorm
		floats.AddScaled(d.gradient, min(1, limit/norm)/float64(rows), g)
		norms.add(min(norm, clip*d.usualNorm))
	}
	d.usualNorm += min(0.3, 0.05*norms.count) * (norms.mean - d.usualNorm)
}

// allowance raises the clipping level for an example whose SNR falls short of
// its batch's by some decibels. A large gradient with an ordinary error is noise.
// With a large error it points away from a failure, and must be heard.
func allowance(shortfall float64) float64 {
	const ordinary, perDecibel = 5, 3
	if shortfall > ordinary {
		return perDecibel * (min(shortfall, 100) - ordinary)
	}
	return 0
}

// runningMean is the mean of the finite values added so far.
type runningMean struct{ mean, count float64 }

func (m *runningMean) add(v float64) {
	if numeric.Finite(v) {
		m.count++
		m.mean += (v - m.mean) / m.count
	}
}

func (d *descent) keepCoefficients(g []float64) {
	for _, layer := range d.workspace.Layers(g) {
		clear(layer.LogThreshold)
		clear(layer.LogStep)
		clear(layer.Momentum)
	}
}

// update moves the parameters against the gradient and returns the rate it used.
func (d *descent) update() float64 {
	rate := d.Rate * d.caution
	switch {
	case d.usualNorm == 0: // no example has given a gradient yet
	case d.Optimizer == SGD:
		// This μ makes a typical step as long as the rate, in any units.
		floats.AddScaled(d.theta, -rate/d.usualNorm, d.gradient)
	default:
		rate *= (1 + math.Cos(math.Pi*float64(d.step)/float64(d.Steps))) / 2
		if d.step < d.warmUp {
			rate *= float64(d.step+1) / float64(d.warmUp)
		}
		d.adam(rate)
	}
	return rate
}

// adam is the update of Kingma and Ba. The gradient is taken relative to its
// usual norm, which frees it of units.
func (d *descent) adam(rate float64) {
	const beta1, beta2, epsilon = 0.9, 0.99, 1e-6
	count := float64(d.step + 1)
	meanBias, squareBias := 1-math.Pow(beta1, count), 1-math.Pow(beta2, count)
	for i, g := range d.gradient {
		g /= d.usualNorm
		d.mean[i] += (1 - beta1) * (g - d.mean[i])
		d.square[i] += (1 - beta2) * (g*g - d.square[i])
		step := rate
		if d.rates != nil {
			step *= d.rates[i]
		}
		d.theta[i] -= step * d.mean[i] / meanBias / (math.Sqrt(d.square[i]/squareBias) + epsilon)
	}
}
