package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/engine"
)

// update moves the parameters against the gradient and returns the rate it used.
func (d *descent) update() float64 {
	rate := d.Rate * d.caution
	if d.usualNorm == 0 {
		return rate // no example has given a gradient yet
	}
	if d.Optimizer == SGD {
		// μ is constant, and makes the first step as long as the rate.
		floats.AddScaled(d.theta, -rate/d.firstNorm, d.gradient)
		return rate
	}
	rate *= (1 + math.Cos(math.Pi*float64(d.step)/float64(d.Steps))) / 2
	rate *= min(1, float64(d.step+1)/warm)
	d.adam(rate)
	return rate
}

var beta1, beta2, eps, warm, srate = engine.Env("B1", 0.9), engine.Env("B2", 0.99), engine.Env("EPS", 1e-6), engine.Env("WARM", 1), engine.Env("SRATE", 1)

// adam is the update of Kingma and Ba. The gradient is taken relative to its
// usual norm, which frees it of units.
func (d *descent) adam(rate float64) {
	count := float64(d.step + 1)
	meanBias, squareBias := 1-math.Pow(beta1, count), 1-math.Pow(beta2, count)
	for i, g := range d.gradient {
		g /= d.usualNorm
		d.mean[i] += (1 - beta1) * (g - d.mean[i])
		d.square[i] += (1 - beta2) * (g*g - d.square[i])
		d.gradient[i] = rate * d.mean[i] / meanBias / (math.Sqrt(d.square[i]/squareBias) + eps)
	}
	for _, layer := range d.workspace.Layers(d.gradient) {
		floats.Scale(srate, layer.LogThreshold)
		floats.Scale(srate, layer.LogStep)
		floats.Scale(srate, layer.Momentum)
	}
	floats.Sub(d.theta, d.gradient)
}
