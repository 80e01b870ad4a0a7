package solve_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

type passing func(context.Context, linop.Operator, mat.Matrix, data.Prior, float64) (*solve.Estimate, error)

var passers = map[string]passing{"GAMP": solve.GAMP, "VAMP": solve.VAMP}

func genie(t *testing.T, op linop.Operator, pairs data.Pairs, sigma float64) *mat.Dense {
	t.Helper()
	estimate, err := solve.Genie(t.Context(), op, pairs, sigma)
	require.NoError(t, err)
	return estimate.X
}

func TestGenieIsTheGaussianPosteriorOnTheSupport(t *testing.T) {
	for name, op := range operators(t) {
		for _, sparsity := range []float64{0.2, 0.9} { // the second outgrows a wide H
			pairs := data.Simulate(op, data.Spikes{Sparsity: sparsity}, 0.1).Draw(seeded(1), 4)
			got := genie(t, op, pairs, 0.1)
			for i := range 4 {
				x := pairs.X.RawRowView(i)
				want := gaussianPosterior(t, op, pairs.Y.RawRowView(i), floats.MulTo(slices.Clone(x), x, x), 0.1)
				assert.InDeltaSlice(t, want, got.RawRowView(i), 1e-8, name)
			}
		}
	}
}

func TestGenieWithoutNoise(t *testing.T) {
	for name, op := range operators(t) {
		pairs := data.Simulate(op, sparse, 0).Draw(seeded(1), 20)
		clear(pairs.X.RawRowView(0))
		clear(pairs.Y.RawRowView(0))
		assert.Less(t, data.NMSE(pairs.X, genie(t, op, pairs, 0)), -180.0, name)
	}
	for _, name := range []string{"wide", "matrix-free"} {
		op := operators(t)[name]
		pairs := data.Simulate(op, data.StudentT{Degrees: 5}, 0).Draw(seeded(1), 1)
		shortest := gaussianPosterior(t, op, pairs.Y.RawRowView(0), slices.Repeat([]float64{1}, 45), 0)
		assert.InDeltaSlice(t, shortest, genie(t, op, pairs, 0).RawRowView(0), 0.02, name)
	}
}

func TestMessagePassingNearsTheGenie(t *testing.T) {
	op := linop.Gaussian(seeded(1), 140, 200)
	for _, prior := range []data.Prior{sparse, data.BernoulliLaplace{Sparsity: 0.1}, data.NonNegative{Sparsity: 0.1}, data.Spikes{Sparsity: 0.1}} {
		noisy, clean := data.Simulate(op, prior, 0.01).Draw(seeded(2), 20), data.Simulate(op, prior, 0).Draw(seeded(2), 5)
		for name, run := range passers {
			estimate, err := run(t.Context(), op, noisy.Y, prior, 0.01)
			require.NoError(t, err)
			assert.Equal(t, 20, estimate.Count(solve.Converged), "%s, %T", name, prior)
			assert.Greater(t, snr(noisy.X, estimate.X), snr(noisy.X, genie(t, op, noisy, 0.01))-1.5, "%s, %T", name, prior)

			estimate, err = run(t.Context(), op, clean.Y, prior, 0)
			require.NoError(t, err)
			assert.Less(t, data.NMSE(clean.X, estimate.X), -200.0, "%s, %T", name, prior)
		}
	}
}

// With a Gaussian prior the posterior mean is linear. Both algorithms estimate
// their variances from the signal at hand, so they only come close to it.
func TestMessagePassingNearsTheLinearPosterior(t *testing.T) {
	prior := data.BernoulliGaussian{Sparsity: 1}
	for _, m := range []int{100, 300} {
		op := linop.Gaussian(seeded(1), m, 200)
		y := data.Simulate(op, prior, 0.1).Draw(seeded(2), 1).Y
		want := row(gaussianPosterior(t, op, y.RawRowView(0), slices.Repeat([]float64{1}, 200), 0.1)...)
		for name, run := range passers {
			estimate, err := run(t.Context(), op, y, prior, 0.1)
			require.NoError(t, err)
			assert.Less(t, data.NMSE(want, estimate.X), -20.0, "%s, M = %d", name, m)
		}
	}
}

func TestOnlyVAMPCopesWithABiasedMatrix(t *testing.T) {
	h := mat.DenseCopyOf(linop.Gaussian(seeded(1), 140, 200).Matrix())
	floats.AddConst(1, h.RawMatrix().Data)
	op := dense(t, h)
	pairs := data.Simulate(op, sparse, 0.01).Draw(seeded(2), 6)

	gamp, err := solve.GAMP(t.Context(), op, pairs.Y, sparse, 0.01)
	require.NoError(t, err)
	assert.Positive(t, gamp.Count(solve.Diverged))
	assert.Less(t, gamp.X.Norm(2), math.Inf(1))

	vamp, err := solve.VAMP(t.Context(), op, pairs.Y, sparse, 0.01)
	require.NoError(t, err)
	assert.Greater(t, snr(pairs.X, vamp.X), snr(pairs.X, genie(t, op, pairs, 0.01))-1.5)
}

func TestMessagePassingTakesZeroMeasurementsAndRefusesBadInput(t *testing.T) {
	op, y := linop.Gaussian(seeded(1), 30, 45), mat.NewDense(1, 30, nil)
	for name, run := range passers {
		for _, sigma := range []float64{0, 0.01} {
			estimate, err := run(t.Context(), op, y, data.NonNegative{Sparsity: 0.1}, sigma)
			require.NoError(t, err)
			assert.Equal(t, solve.Converged, estimate.Status[0], name)
			assert.Less(t, estimate.X.Norm(2), 0.01, name)
		}
		_, err := run(t.Context(), op, y, data.Spikes{}, 0)
		assert.ErrorContains(t, err, "sparsity")
		_, err = run(t.Context(), op, y, sparse, -1)
		assert.ErrorContains(t, err, "noise level")
	}
}

// decaying draws Gaussian coefficients whose deviation falls by ratio each time.
type decaying struct{ ratio float64 }

func (d decaying) Sample(rng *rand.Rand, dst []float64) {
	for j := range dst {
		dst[j] = rng.NormFloat64() * math.Pow(d.ratio, float64(j))
	}
}

func TestLinearNearsTheGaussianPosterior(t *testing.T) {
	for name, op := range operators(t) {
		for want, ratio := range map[string]float64{"ridge": 1, "Wiener": 0.85} {
			source := data.Simulate(op, decaying{ratio}, 0.1)
			linear, err := solve.FitLinear(t.Context(), op, source.Draw(seeded(1), 200).X, source.Draw(seeded(2), 300))
			require.NoError(t, err)
			test := source.Draw(seeded(3), 20)
			estimate, err := linear.Apply(t.Context(), test.Y)
			require.NoError(t, err)

			_, n := op.Dims()
			best, variances := mat.NewDense(20, n, nil), floats.LogSpan(make([]float64, n), 1, math.Pow(ratio, float64(2*n-2)))
			for i := range 20 {
				best.SetRow(i, gaussianPosterior(t, op, test.Y.RawRowView(i), variances, 0.1))
			}
			assert.InDelta(t, snr(test.X, best), snr(test.X, estimate.X), 0.2, "%s, %s", name, want)
			if name == "wide" {
				assert.Equal(t, want, linear.Name)
			}
		}
	}
}

func TestLinearInvertsATallMatrixWithoutNoise(t *testing.T) {
	op := operators(t)["tall"]
	pairs := data.Simulate(op, data.NonNegative{Sparsity: 0.5}, 0).Draw(seeded(1), 30)
	linear, err := solve.FitLinear(t.Context(), op, pairs.X, pairs)
	require.NoError(t, err)
	// These are unlike the examples, so only a true inverse recovers them.
	fresh := data.Simulate(op, data.StudentT{Degrees: 5}, 0).Draw(seeded(2), 10)
	estimate, err := linear.Apply(t.Context(), fresh.Y)
	require.NoError(t, err)
	assert.Less(t, data.NMSE(fresh.X, estimate.X), -120.0)
}
