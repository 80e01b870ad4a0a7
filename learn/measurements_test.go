package learn_test

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// measuredOnly keeps nothing of a problem but its operator and some measurements.
func measuredOnly(p learn.Problem, count int) learn.Problem {
	return learn.Problem{Operator: p.Operator, Measurements: p.Training.Draw(newRand(4), count).Y}
}

func cosineRows(t *testing.T, m, n int) linop.Operator {
	t.Helper()
	atoms, h := linop.Materialize(linop.NewDCT(n)), mat.NewDense(m, n, nil)
	for i, k := range newRand(5).Perm(n)[:m] {
		h.SetRow(i, mat.Col(nil, k, atoms))
	}
	op, err := linop.NewDense(h)
	require.NoError(t, err)
	return op
}

func TestSteinsEstimateNearlyMatchesTrueSignals(t *testing.T) {
	for name, c := range map[string]struct {
		op      linop.Operator
		signals data.Sampler
		count   int
	}{
		"gaussian":              {gaussian(80, 128), sparse, 64},
		"few vectors":           {gaussian(80, 128), sparse, 16},
		"equal singular values": {cosineRows(t, 80, 128), sparse, 64},
	} {
		t.Run(name, func(t *testing.T) {
			p, s := problem(c.op, c.signals, sigma), learn.Settings{Kind: unroll.VAMP, Layers: 15}
			alone := train(t, measuredOnly(p, c.count), s)
			reached := snr(t, alone.Model, heldOut(p))
			assert.Greater(t, reached, snr(t, train(t, p, s).Model, heldOut(p))-0.7)
			assert.InEpsilon(t, sigma, alone.Model.Network().Sigma, 0.1)
			assert.InDelta(t, reached, alone.ValidationSNR, 1.5, "the estimate of the SNR")
		})
	}
}

func TestAGivenSigmaIsKept(t *testing.T) {
	p := measuredOnly(problem(gaussian(40, 64), sparse, sigma), 8)
	p.Sigma = 1.2 * sigma
	assert.InEpsilon(t, p.Sigma, train(t, p, quick["vamp"]).Model.Network().Sigma, 1e-12)
}

func TestAFilterIsLearnedFromAnImitation(t *testing.T) {
	box, err := linop.NewConvolution([]float64{0.25, 0.25, 0.25, 0.25}, 100, linop.Full)
	require.NoError(t, err)
	p := problem(box, data.BernoulliGaussian{Sparsity: 0.05}, sigma)
	alone := train(t, measuredOnly(p, 64), quick["fista"])
	assert.Greater(t, snr(t, alone.Model, heldOut(p)), snr(t, train(t, p, quick["fista"]).Model, heldOut(p))-1.5)
	assert.InEpsilon(t, sigma, alone.Model.Network().Sigma, 0.1)
}

func TestALongSignalIsLearnedOnAStretch(t *testing.T) {
	box, err := linop.NewConvolution([]float64{0.25, 0.25, 0.25, 0.25}, 5000, linop.Full)
	require.NoError(t, err)
	source := data.Simulate(box, data.BernoulliGaussian{Sparsity: 0.05}, sigma)
	pair := source.Draw(newRand(4), 1)
	result := train(t, learn.Problem{Operator: box, Measurements: pair.Y}, learn.Settings{Layers: 15, Steps: 20, Batch: 4})
	assert.Greater(t, snr(t, result.Model, pair), 18.0)
}

func TestADenoiserLearnsFromNoisyImages(t *testing.T) {
	const level = 0.1
	shape := linop.Shape{Rows: 32, Cols: 32}
	p := problem(linop.NewIdentity(shape), data.DeadLeaves{Shape: shape}, level)
	noisy, test := measuredOnly(p, 32), p.Validation
	noisy.Sigma = level
	result := train(t, noisy, learn.Settings{Layers: 2, Size: 3, Steps: 40})
	assert.Equal(t, unroll.Filters, result.Settings.Kind)
	assert.InEpsilon(t, level, result.Model.Network().Sigma, 1e-12)
	before, _ := data.SNR(test.X, test.Y)
	assert.Greater(t, snr(t, result.Model, test), before+3)
	assert.InDelta(t, snr(t, result.Model, test), result.ValidationSNR, 2, "the estimate of the SNR")
}

func TestMeasurementsAreChecked(t *testing.T) {
	for want, change := range map[string]change{
		"take the place of":  func(p *learn.Problem, _ *learn.Settings) { p.Training = data.Simulate(p.Operator, sparse, sigma) },
		"rows of length 40":  func(p *learn.Problem, _ *learn.Settings) { p.Measurements = mat.NewDense(2, 41, nil) },
		"are all zero":       func(p *learn.Problem, _ *learn.Settings) { p.Measurements.Zero() },
		"of measurement 2":   func(p *learn.Problem, _ *learn.Settings) { p.Measurements.Set(1, 0, math.NaN()) },
		"only to denoise":    func(_ *learn.Problem, s *learn.Settings) { s.Kind = unroll.Filters },
		"nothing to learn f": func(p *learn.Problem, _ *learn.Settings) { p.Sigma = 1e6 },
	} {
		p, s := measuredOnly(problem(gaussian(40, 64), sparse, sigma), 4), learn.Settings{}
		change(&p, &s)
		_, err := learn.Train(t.Context(), p, s)
		assert.ErrorContains(t, err, want)
	}
}

func TestTrainingFromMeasurementsResumes(t *testing.T) {
	p := measuredOnly(problem(gaussian(40, 64), sparse, sigma), 8)
	for _, stage := range []string{"solving", "training"} {
		s := learn.Settings{Kind: unroll.FISTA, Layers: 4, Steps: 12, Batch: 4}
		whole := train(t, p, s)
		ctx, cancel := context.WithCancel(t.Context())
		s.Progress = func(at learn.Progress) {
			if at.Stage == stage {
				cancel()
			}
		}
		stopped, err := learn.Train(ctx, p, s)
		cancel()
		require.ErrorIs(t, err, context.Canceled)
		s.Progress, s.Resume = nil, stopped.Checkpoint
		assert.InDelta(t, whole.ValidationSNR, train(t, p, s).ValidationSNR, 0)
	}
}
