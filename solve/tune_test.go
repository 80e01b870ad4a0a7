package solve_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

func tune(t *testing.T, op linop.Operator, pairs data.Pairs, name string) *solve.Tuned {
	t.Helper()
	tuned, err := solve.Tune(t.Context(), op, pairs, family(name))
	require.NoError(t, err)
	return tuned
}

func TestTuneMatchesAGridSearch(t *testing.T) {
	op := linop.Gaussian(seeded(1), 45, 64)
	pairs := data.Simulate(op, sparse, 0.02).Draw(seeded(2), 48)
	for _, name := range []string{"l1", "garrote", "hard"} {
		best := 0.0
		for _, lambda := range floats.LogSpan(make([]float64, 20), 0.005, 0.2) {
			result := minimize(t, solve.Problem{Operator: op, Y: pairs.Y, Penalty: penalty(t, name, lambda)}, solve.Settings{})
			best = max(best, snr(pairs.X, result.X))
		}
		tuned := tune(t, op, pairs, name)
		estimate, err := tuned.Apply(t.Context(), pairs.Y)
		require.NoError(t, err)
		assert.InDelta(t, tuned.SNR, snr(pairs.X, estimate.X), 0.1, name)
		assert.Greater(t, tuned.SNR, best-0.15, name)
	}
}

func TestTuneIsScaleFree(t *testing.T) {
	op := linop.Gaussian(seeded(1), 45, 64)
	pairs := data.Simulate(op, sparse, 0.02).Draw(seeded(2), 32)
	for _, name := range []string{"l1", "hard"} {
		want := tune(t, op, pairs, name).SNR
		for _, c := range []float64{1e-4, 1e4} {
			y := scaled(pairs.Y, c)
			assert.InDelta(t, want, tune(t, op, data.Pairs{X: scaled(pairs.X, c), Y: y}, name).SNR, 0.2, name)
			assert.InDelta(t, want, tune(t, dense(t, scaled(op.Matrix(), c)), data.Pairs{X: pairs.X, Y: y}, name).SNR, 0.2, name)
		}
	}
}

func TestTuneWithoutNoiseOrSignal(t *testing.T) {
	op := linop.Gaussian(seeded(1), 45, 64)
	pairs := data.Simulate(op, sparse, 0).Draw(seeded(2), 16)
	fresh := data.Simulate(op, sparse, 0).Draw(seeded(3), 8)
	estimate, err := tune(t, op, pairs, "l1").Apply(t.Context(), fresh.Y)
	require.NoError(t, err)
	assert.Less(t, data.NMSE(fresh.X, estimate.X), -120.0)

	// Silence teaches nothing, but must leave a λ that solves LASSO for other signals.
	tuned := tune(t, op, data.Pairs{X: scaled(pairs.X, 0), Y: scaled(pairs.Y, 0)}, "l1")
	require.Positive(t, tuned.Lambda)
	estimate, err = tuned.Apply(t.Context(), scaled(fresh.Y, 0))
	require.NoError(t, err)
	assert.Zero(t, estimate.X.Norm(2))
	estimate, err = tuned.Apply(t.Context(), fresh.Y)
	require.NoError(t, err)
	_, g := evaluate(solve.Problem{Operator: op, Y: fresh.Y, Penalty: tuned.Penalty}, 0, estimate.X.RawRowView(0))
	assert.InEpsilon(t, tuned.Lambda, floats.Norm(g, math.Inf(1)), 1e-3)
}

func TestTuneRefusesAFamilyThatIgnoresLambda(t *testing.T) {
	op := linop.Gaussian(seeded(1), 20, 30)
	_, err := solve.Tune(t.Context(), op, data.Simulate(op, sparse, 0.02).Draw(seeded(2), 8), func(float64) (shrink.Penalty, error) {
		return family("l1")(1e3)
	})
	assert.ErrorContains(t, err, "cannot be tuned")
}

func TestCrossValidationNearsTuning(t *testing.T) {
	for _, op := range []linop.Operator{linop.Gaussian(seeded(1), 90, 128), convolution(t, 300, linop.Full, 0.25, 0.25, 0.25, 0.25)} {
		pairs := data.Simulate(op, sparse, 0.02).Draw(seeded(2), 16)
		problem := solve.Problem{Operator: op, Y: pairs.Y}
		var tried []float64
		lambda, sigma, err := solve.CrossValidate(t.Context(), problem, func(trial float64) { tried = append(tried, trial) })
		require.NoError(t, err)
		assert.Contains(t, tried, lambda)
		assert.InEpsilon(t, 0.02, sigma, 0.15)
		problem.Penalty = penalty(t, "l1", lambda)
		assert.Greater(t, snr(pairs.X, minimize(t, problem, solve.Settings{}).X), tune(t, op, pairs, "l1").SNR-1)
	}
}

func TestCrossValidationPassesOverSilentSignals(t *testing.T) {
	const silent = 100
	op := convolution(t, 300, linop.Full, 0.25, 0.25, 0.25, 0.25)
	y := mat.NewDense(silent+4, 303, nil)
	y.Slice(silent, silent+4, 0, 303).(*mat.Dense).Copy(data.Simulate(op, sparse, 0.02).Draw(seeded(2), 4).Y)
	_, sigma, err := solve.CrossValidate(t.Context(), solve.Problem{Operator: op, Y: y}, nil)
	require.NoError(t, err)
	assert.InEpsilon(t, 0.02, sigma, 0.2)
}

func TestCrossValidationDoesNotFitTheNoiseOfSmallProblems(t *testing.T) {
	for seed := range uint64(20) {
		op := linop.Gaussian(seeded(seed), 40, 64)
		y := data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.1}, 0.01).Draw(seeded(100+seed), 4).Y
		_, sigma, err := solve.CrossValidate(t.Context(), solve.Problem{Operator: op, Y: y}, nil)
		require.NoError(t, err)
		assert.Greater(t, sigma, 0.005, "seed %d", seed)
	}
}

func TestTuneNeedsAFamily(t *testing.T) {
	op := linop.Gaussian(seeded(1), 20, 30)
	_, err := solve.Tune(t.Context(), op, data.Simulate(op, sparse, 0.02).Draw(seeded(2), 8), nil)
	assert.ErrorContains(t, err, "no family")
}
