package risk

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

const sigma = 0.3

func TestPredictionIsTheErrorOnRowsThatWereHeldOut(t *testing.T) {
	const m, n = 60, 100
	rng := rand.New(rand.NewPCG(1, 2))
	whole := linop.Gaussian(rng, 10*m, n)
	all := linop.Materialize(whole)
	h, others := numeric.Head(all, m), numeric.Rows(all, m, 10*m)
	y := data.Simulate(whole, data.BernoulliGaussian{Sparsity: 1}, sigma).Draw(rng, 200).Y

	var gram, gain mat.Dense // of a ridge estimate
	gram.Mul(h, h.T())
	for i := range m {
		gram.Set(i, i, gram.At(i, i)+sigma*sigma)
	}
	require.NoError(t, gain.Solve(&gram, h))
	op, err := linop.NewDense(h)
	require.NoError(t, err)
	fit, x, err := Measure(t.Context(), op, mat.DenseCopyOf(y.Slice(0, 200, 0, m)), sigma, func(_ context.Context, y mat.Matrix) (*mat.Dense, error) {
		var x mat.Dense
		x.Mul(y, &gain)
		return &x, nil
	})
	require.NoError(t, err)

	var miss mat.Dense
	miss.Mul(x, others.T())
	miss.Sub(&miss, y.Slice(0, 200, m, 10*m))
	assert.InEpsilon(t, math.Pow(numeric.RMS(&miss), 2), fit.Prediction(), 0.08)
}

func TestADenoisersSNRIsEstimated(t *testing.T) {
	op := linop.NewIdentity(linop.Shape{Rows: 1, Cols: 500})
	pairs := data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.2}, sigma).Draw(rand.New(rand.NewPCG(3, 4)), 200)
	fit, x, err := Measure(t.Context(), op, pairs.Y, sigma, func(_ context.Context, y mat.Matrix) (*mat.Dense, error) {
		var x mat.Dense
		x.Apply(func(_, _ int, v float64) float64 { return v - min(max(v, -sigma), sigma) }, y)
		return &x, nil
	})
	require.NoError(t, err)
	x.Sub(x, pairs.X)
	assert.InDelta(t, 20*math.Log10(numeric.RMS(pairs.X)/numeric.RMS(x)), fit.SNR(), 0.5) // the finite step makes it about 0.3 dB low
}
