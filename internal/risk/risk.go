// Package risk estimates how good a method of recovery is from measurements alone.
package risk

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Method recovers a signal from each row of y.
type Method func(ctx context.Context, y mat.Matrix) (*mat.Dense, error)

// Fit says how closely Hx̂ follows y. All but Freedom are means over the measurements.
type Fit struct {
	Power  float64 // of y²
	Misfit float64 // of (y − Hx̂)²
	// Freedom is the mean derivative of Hx̂ by y: the share of the noise that is fitted.
	Freedom float64

	noise float64 // σ², of each part if y is complex
	wide  bool    // H has fewer rows than columns
}

// Measure recovers y as it is, and again with a little more noise, which shows
// how much of the noise the method fits. It returns the first of these estimates.
// The added noise is the same for every method.
func Measure(ctx context.Context, op linop.Operator, y *mat.Dense, sigma float64, method Method) (Fit, *mat.Dense, error) {
	// A step this long also finds the jumps of a method that has them.
	const step, enough, mostProbes = 0.3, 1 << 15, 16
	x, err := method(ctx, y)
	if err != nil {
		return Fit{}, nil, err
	}
	count, m := y.Dims()
	sigma *= ability.NoiseShare(op)
	residual := blockop.Apply(op, x)
	residual.Sub(y, residual)
	f := Fit{Power: math.Pow(numeric.RMS(y), 2), Misfit: math.Pow(numeric.RMS(residual), 2), noise: sigma * sigma, wide: wide(op)}

	probes := count * max(1, min(mostProbes, enough/(count*m)))
	size, rng := max(step*sigma, 1e-4*numeric.RMS(y)), rand.New(rand.NewPCG(1, 0x7269736b))
	added, shaken := mat.NewDense(probes, m, nil), mat.NewDense(probes, m, nil)
	for i := range probes {
		for j := range m {
			added.Set(i, j, size*rng.NormFloat64())
		}
		floats.AddTo(shaken.RawRowView(i), y.RawRowView(i%count), added.RawRowView(i))
	}
	moved, err := method(ctx, shaken)
	if err != nil {
		return Fit{}, nil, err
	}
	shaken.Sub(shaken, blockop.Apply(op, moved))
	var left float64 // of the added noise, in the residual
	for i := range probes {
		floats.Sub(shaken.RawRowView(i), residual.RawRowView(i%count))
		left += floats.Dot(added.RawRowView(i), shaken.RawRowView(i))
	}
	f.Freedom = 1 - left/math.Pow(added.Norm(2), 2)
	return f, x, nil
}

// wide does not count the margin of a convolution, which is few samples.
func wide(op linop.Operator) bool {
	m, n := op.Dims()
	return m < n && ability.RealPart(op).Filter == nil
}

// Prediction returns the mean squared error with which Hx̂ would predict a
// measurement that the method has not seen, noise included.
//
// Where H has too few rows, that is a further row, by generalized cross-validation.
// Otherwise it is the same measurement taken again, by Stein's unbiased estimate.
func (f Fit) Prediction() float64 {
	if f.wide {
		// A method that fits all of y leaves 0/0, and nothing to judge it by.
		const leastLeft = 1e-6
		if 1-f.Freedom < leastLeft {
			return math.NaN()
		}
		return f.Misfit / math.Pow(1-f.Freedom, 2)
	}
	return f.Misfit + 2*f.noise*f.Freedom
}

// SNR returns that of the predicted measurements against noiseless ones, in dB.
// It is NaN where the error is too small a part of the noise to be told from it.
func (f Fit) SNR() float64 {
	const least = 0.005
	miss := f.Prediction() - f.noise
	if !(miss > least*f.noise && f.Power > f.noise) {
		return math.NaN()
	}
	return 10 * math.Log10((f.Power-f.noise)/miss)
}
