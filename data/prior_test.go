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
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
)

// model is a prior beside its distribution, written out from the definition.
type model struct {
	prior   data.Prior
	atoms   map[float64]float64
	density func(x float64) float64
}

func models() []model {
	normal := distuv.UnitNormal.Prob
	laplace := distuv.Laplace{Scale: 1 / math.Sqrt2}.Prob
	zero := map[float64]float64{0: 0.8}
	return []model{
		{data.BernoulliGaussian{Sparsity: 0.2}, zero, func(x float64) float64 { return 0.2 * normal(x) }},
		{data.BernoulliGaussian{Sparsity: 1}, nil, normal},
		{data.BernoulliLaplace{Sparsity: 0.2}, zero, func(x float64) float64 { return 0.2 * laplace(x) }},
		{data.Spikes{Sparsity: 0.2}, map[float64]float64{-1: 0.1, 0: 0.8, 1: 0.1}, func(float64) float64 { return 0 }},
		{data.NonNegative{Sparsity: 0.2}, zero, func(x float64) float64 { return 0.2 * (1 + math.Copysign(1, x)) * normal(x) }},
		{data.StudentT{Degrees: 2.5}, nil, distuv.StudentsT{Sigma: 1, Nu: 2.5}.Prob},
		{data.StudentT{Degrees: 30}, nil, distuv.StudentsT{Sigma: 1, Nu: 30}.Prob},
	}
}

// integrate applies Bayes' rule by the midpoint rule, with a cell edge at zero.
func (m model) integrate(r, noise float64) (mean, variance float64) {
	width := math.Sqrt(noise)
	step := min(width, 1) / 400
	likelihood := distuv.Normal{Mu: r, Sigma: width}.Prob
	var xs, weights []float64
	for x, mass := range m.atoms {
		xs, weights = append(xs, x), append(weights, mass*likelihood(x))
	}
	for k := math.Floor((min(r, 0) - 14*width) / step); k*step < max(r, 0)+14*width; k++ {
		x := (k + 0.5) * step
		xs, weights = append(xs, x), append(weights, step*m.density(x)*likelihood(x))
	}
	floats.Scale(1/floats.Max(weights), weights)
	return stat.PopMeanVariance(xs, weights)
}

func TestPosteriorIsBayesRule(t *testing.T) {
	r := []float64{-2.2, -0.7, -0.05, 0, 0.3, 0.5, 1.1, 4}
	mean, variance := make([]float64, len(r)), make([]float64, len(r))
	for _, m := range models() {
		for _, noise := range []float64{0.01, 0.3, 25} {
			m.prior.Posterior(mean, variance, r, noise)
			for i := range r {
				wantMean, wantVariance := m.integrate(r[i], noise)
				label := fmt.Sprintf("%#v at r = %g, noise %g", m.prior, r[i], noise)
				assert.InDelta(t, wantMean, mean[i], 2e-5, label)
				assert.InDelta(t, wantVariance, variance[i], 1e-9+2e-4*wantVariance, label)
			}
		}
	}
}

func TestPosteriorStaysFinite(t *testing.T) {
	r := []float64{-1e12, -30, -1, -1e-9, 0, 1e-200, 0.5, 1, 1e12}
	mean, variance := make([]float64, len(r)), make([]float64, len(r))
	for _, m := range models() {
		for _, noise := range []float64{0, 1e-300, 1e-30, 1e-8, 1e8, 1e30} {
			m.prior.Posterior(mean, variance, r, noise)
			assert.Less(t, floats.Norm(mean, 1)+floats.Sum(variance), math.Inf(1), "%#v at noise %g", m.prior, noise)
			assert.GreaterOrEqual(t, floats.Min(variance), 0.0)
		}
	}
}

func TestPosteriorRecoversSamplesAtTinyNoise(t *testing.T) {
	x, mean, variance := make([]float64, 200), make([]float64, 200), make([]float64, 200)
	for _, m := range models() {
		m.prior.Sample(rand.New(rand.NewPCG(1, 2)), x)
		m.prior.Posterior(mean, variance, x, 1e-24)
		assert.InDeltaSlice(t, x, mean, 1e-11, "%#v", m.prior)
		assert.LessOrEqual(t, floats.Max(variance), 1.001e-24, "%#v", m.prior)
	}
}

func TestSamplesHaveTheStatedMoments(t *testing.T) {
	x := make([]float64, 200_000)
	for _, m := range models() {
		if m.prior == (data.StudentT{Degrees: 2.5}) {
			continue // its sample power has no variance to test against
		}
		require.NoError(t, m.prior.Validate())
		m.prior.Sample(rand.New(rand.NewPCG(3, 4)), x)
		mean, second := m.prior.Moments()
		assert.InDelta(t, mean, stat.Mean(x, nil), 0.01, "%#v", m.prior)
		assert.InEpsilon(t, second, floats.Dot(x, x)/float64(len(x)), 0.04, "%#v", m.prior)
	}
}

func TestValidateRefusesBadParameters(t *testing.T) {
	for _, prior := range []data.Prior{
		data.BernoulliGaussian{}, data.BernoulliLaplace{Sparsity: 1.5}, data.Spikes{Sparsity: -1},
		data.NonNegative{Sparsity: math.NaN()}, data.StudentT{Degrees: 2},
	} {
		assert.True(t, fault.IsInput(prior.Validate()), "%#v", prior)
	}
}
