package data_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/testnet"
)

// The error of a true posterior mean has the stated variance, and is uncorrelated
// with the estimate.
func TestComplexPosteriorsMatchTheirSamples(t *testing.T) {
	const n = 40_000
	for _, of := range []data.Prior{data.BernoulliGaussian{Sparsity: 0.3}, data.BernoulliLaplace{Sparsity: 0.3}, data.Spikes{Sparsity: 0.3}, data.StudentT{Degrees: 6}} {
		for _, noise := range []float64{0.002, 0.2} {
			prior, rng, name := data.Complex{Of: of}, rand.New(rand.NewPCG(1, 2)), fmt.Sprint(of, noise)
			require.NoError(t, prior.Validate())
			x, r, mean, variance := make([]float64, 2*n), make([]float64, 2*n), make([]float64, 2*n), make([]float64, 2*n)
			prior.Sample(rng, x)
			_, power := of.Moments()
			assert.InEpsilon(t, power, floats.Dot(x, x)/n, 0.05, name)
			for i, v := range x {
				r[i] = v + math.Sqrt(noise)*rng.NormFloat64()
			}
			prior.Posterior(mean, variance, r, noise)
			floats.Sub(x, mean)
			assert.InEpsilon(t, floats.Dot(x, x)/(2*n), stat.Mean(variance, nil), 0.04, name)
			assert.Less(t, math.Abs(stat.Correlation(x, mean, nil)), 0.025, name)
		}
	}
	assert.Error(t, data.Complex{Of: data.NonNegative{Sparsity: 0.3}}.Validate())
}

func TestComplexNoiseHasThePowerSigmaSquared(t *testing.T) {
	op, rng := testnet.ComplexOperators(t, 64)["matrix"], rand.New(rand.NewPCG(1, 2))
	pairs := data.Simulate(op, data.Complex{Of: data.Spikes{Sparsity: 0.2}}, 0.5).Draw(rng, 200)
	e := data.Measure(op, pairs.X, 0, nil)
	power := math.Pow(e.Norm(2), 2) / (200 * 48)
	assert.InEpsilon(t, math.Sqrt(power), data.NoiseLevel(op, pairs.X, 0), 1e-9)
	e.Sub(pairs.Y, e)
	assert.InEpsilon(t, 0.25, math.Pow(e.Norm(2), 2)/(200*48), 0.03)
	assert.InEpsilon(t, 0.5, data.EstimateNoise(op, pairs), 0.02)
}
