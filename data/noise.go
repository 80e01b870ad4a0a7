package data

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Measure returns y = Hx + e for each row of x, where e is white Gaussian noise
// with standard deviation sigma. rng may be nil when sigma is 0. Where a mask measures
// nothing y is zero, and [NoiseLevel] and [EstimateNoise] do not count it. In
// all three, complex noise has σ² = E|e|².
func Measure(op linop.Operator, x *mat.Dense, sigma float64, rng *rand.Rand) *mat.Dense {
	y := blockop.Apply(op, x)
	if sigma == 0 {
		return y
	}
	rows, _ := y.Dims()
	sigma *= ability.NoiseShare(op)
	for i := range rows {
		row := y.RawRowView(i)
		for j := range row {
			row[j] += sigma * rng.NormFloat64()
		}
	}
	clearUnmeasured(op, y)
	return y
}

// clearUnmeasured zeroes what a mask leaves out of y, and returns the share that is left.
func clearUnmeasured(op linop.Operator, y *mat.Dense) float64 {
	selection := ability.Of(op).Selection
	if selection == nil || selection.Keep == nil {
		return 1
	}
	for i := range y.RawMatrix().Rows {
		kernel.Select(y.RawRowView(i), y.RawRowView(i), selection.Keep)
	}
	return float64(selection.Count) / float64(len(selection.Keep))
}

// measuredRMS may change y.
func measuredRMS(op linop.Operator, y *mat.Dense) float64 {
	share := clearUnmeasured(op, y)
	return numeric.RMS(y) / math.Sqrt(share) / ability.NoiseShare(op)
}

// NoiseLevel returns the standard deviation σ of the noise that gives the
// measurements of the signals x an SNR of snrDB: σ² = E‖Hx‖²/M · 10^(−snrDB/10).
func NoiseLevel(op linop.Operator, x *mat.Dense, snrDB float64) float64 {
	return measuredRMS(op, blockop.Apply(op, x)) * math.Pow(10, -snrDB/20)
}

// EstimateNoise returns the standard deviation of the noise in recorded pairs:
// the RMS of y − Hx.
func EstimateNoise(op linop.Operator, pairs Pairs) float64 {
	residual := blockop.Apply(op, pairs.X)
	residual.Sub(pairs.Y, residual)
	return measuredRMS(op, residual)
}
