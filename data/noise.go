package data

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Measure returns y = Hx + e for each row of x, where e is white Gaussian noise
// with standard deviation sigma. rng may be nil when sigma is 0.
func Measure(op linop.Operator, x *mat.Dense, sigma float64, rng *rand.Rand) *mat.Dense {
	y := blockop.Apply(op, x)
	if sigma == 0 {
		return y
	}
	rows, _ := y.Dims()
	for i := range rows {
		row := y.RawRowView(i)
		for j := range row {
			row[j] += sigma * rng.NormFloat64()
		}
	}
	return y
}

// NoiseLevel returns the standard deviation σ of the noise that gives the
// measurements of the signals x an SNR of snrDB: σ² = E‖Hx‖²/M · 10^(−snrDB/10).
func NoiseLevel(op linop.Operator, x *mat.Dense, snrDB float64) float64 {
	return numeric.RMS(blockop.Apply(op, x)) * math.Pow(10, -snrDB/20)
}

// EstimateNoise returns the standard deviation of the noise in recorded pairs:
// the RMS of y − Hx.
func EstimateNoise(op linop.Operator, pairs Pairs) float64 {
	residual := blockop.Apply(op, pairs.X)
	residual.Sub(pairs.Y, residual)
	return numeric.RMS(residual)
}
