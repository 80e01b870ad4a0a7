package learn

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// recorruption is α, the size of the added noise relative to σ.
const recorruption = 0.5

// recorrupted makes examples for a denoiser out of noisy signals y. With fresh noise
// n of the same σ, the noises in y + αn and y − n/α are independent. So the squared
// error in taking one to the other is that against the true signal, plus a constant.
type recorrupted struct {
	y     *mat.Dense
	sigma float64
}

// Draw gives each signal twice, with n and −n, which cancels most of the gradient's noise.
func (r recorrupted) Draw(rng *rand.Rand, count int) data.Pairs {
	signals, length := r.y.Dims()
	pairs := data.Pairs{X: mat.NewDense(count, length, nil), Y: mat.NewDense(count, length, nil)}
	var y []float64
	n := make([]float64, length)
	for i := range count {
		if floats.Scale(-1, n); i%2 == 0 {
			y = r.y.RawRowView(rng.IntN(signals))
			for j := range n {
				n[j] = r.sigma * rng.NormFloat64()
			}
		}
		floats.AddScaledTo(pairs.Y.RawRowView(i), y, recorruption, n)
		floats.AddScaledTo(pairs.X.RawRowView(i), y, -1/recorruption, n)
	}
	return pairs
}

// trainDenoiser trains filters on recorrupted signals, whose noise is a little
// stronger, and sets the model back to the noise of the measurements.
func trainDenoiser(ctx context.Context, p Problem, s Settings) (*Result, error) {
	if s.Loss == backprop.Log {
		return nil, fault.Inputf("without true signals the loss must be the squared one; leave it out")
	}
	sigma := p.Sigma
	if sigma == 0 {
		sigma = noise.Median(p.Measurements.RawMatrix().Rows, func(i int) (linop.Operator, []float64) { return p.Operator, p.Measurements.RawRowView(i) })
	}
	if !(sigma > 1e-6*numeric.RMS(p.Measurements)) {
		return nil, fault.Inputf("found no noise in the measurements, so there is nothing to learn; if there is some, give its σ")
	}
	source := recorrupted{p.Measurements, sigma}
	_, n := p.Operator.Dims()
	s.Kind, s.Loss = unroll.Filters, backprop.Squared
	result, err := Train(ctx, Problem{
		Operator: p.Operator, Sigma: sigma * math.Hypot(1, recorruption), Offset: NoOffset, White: true, Training: source,
		Validation: source.Draw(rand.New(rand.NewPCG(s.Seed, validationStream)), 2*max(1, min(256, 1<<16/n))),
	}, s)
	if result == nil || result.Model == nil {
		return result, err
	}
	for i := range result.History {
		result.History[i].TrainingSNR = math.NaN() // that of the noisy targets
	}
	var failure error
	result.Model, failure = result.Model.AtNoise(sigma)
	return result, cmp.Or(failure, err)
}

// score returns the mean SNR of a network on some examples, or an estimate of it.
func (c *calibration) score(ctx context.Context, w *backprop.Workspace, theta []float64, examples data.Pairs) (float64, error) {
	snr, err := w.SNR(ctx, theta, examples)
	if source, ok := c.source.(recorrupted); ok {
		snr = source.estimateSNR(examples, snr)
	}
	return snr, err
}

// estimateSNR takes the constant out of the error against noisy targets, which
// would otherwise hide a change of many decibels.
func (r recorrupted) estimateSNR(examples data.Pairs, snr float64) float64 {
	count, length := examples.X.Dims()
	var target, added, power runningMean // the first two are of logarithms, as the mean SNR is
	for i := range count {
		x, y := examples.X.RawRowView(i), examples.Y.RawRowView(i)
		target.add(math.Log(floats.Dot(x, x)))
		added.add(2 * math.Log(floats.Distance(x, y, 2)/(1+recorruption*recorruption)))
		power.add(floats.Dot(x, y))
	}
	own := float64(length) * r.sigma * r.sigma
	// A σ that is a little too high must leave both figures positive, and in order.
	positive := func(v float64) float64 { return (v + math.Hypot(v, 0.05*own)) / 2 }
	miss := math.Exp(target.mean)*math.Pow(10, -snr/10) - math.Exp(added.mean) - own
	return 10 * math.Log10(positive(power.mean)/positive(miss))
}
