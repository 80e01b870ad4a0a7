package learn_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// stairs are signals that jump now and then, and are otherwise level.
type stairs struct{}

func (stairs) Sample(rng *rand.Rand, x []float64) {
	level := rng.NormFloat64()
	for i := range x {
		if rng.Float64() < 0.06 {
			level = rng.NormFloat64()
		}
		x[i] = level
	}
}

// wander is a Gaussian process, so no estimate beats the linear one.
type wander struct{}

func (wander) Sample(rng *rand.Rand, x []float64) {
	level := rng.NormFloat64()
	for i := range x {
		level = 0.96*level + 0.28*rng.NormFloat64()
		x[i] = level
	}
}

// cosines are sparse in the DCT, and white all the same.
type cosines struct{}

func (cosines) Sample(rng *rand.Rand, x []float64) {
	coefficients := make([]float64, len(x))
	sparse.Sample(rng, coefficients)
	linop.NewDCT(len(x)).Apply(x, coefficients)
}

func linearSNR(t *testing.T, p learn.Problem) float64 {
	t.Helper()
	linear, err := solve.FitLinear(t.Context(), p.Operator, p.Training.Draw(newRand(4), 4000).X, p.Validation)
	require.NoError(t, err)
	estimate, err := linear.Apply(t.Context(), heldOut(p).Y)
	require.NoError(t, err)
	mean, _ := data.SNR(heldOut(p).X, estimate.X)
	return mean
}

// tartan is a square picture of stairs across and stairs down, on a grey ground.
type tartan struct{}

const tartanSide = 20

func (tartan) Sample(rng *rand.Rand, x []float64) {
	across, down := make([]float64, tartanSide), make([]float64, tartanSide)
	stairs{}.Sample(rng, across)
	stairs{}.Sample(rng, down)
	for i := range x {
		x[i] = 0.5 + 0.15*(across[i%tartanSide]+down[i/tartanSide])
	}
}

func pictures(sigma float64) learn.Problem {
	return problem(linop.NewIdentity(linop.Shape{Rows: tartanSide, Cols: tartanSide}), tartan{}, sigma)
}

func TestAutoLearnsFiltersForSignalsWithStructure(t *testing.T) {
	skipIfShort(t)
	p := problem(gaussian(24, 48), stairs{}, sigma)
	result := train(t, p, learn.Settings{Effort: learn.Quick, Steps: 120})
	assert.Equal(t, unroll.Filters, result.Model.Network().Kind)
	assert.Contains(t, result.Reason, "filters of size")
	assert.Greater(t, snr(t, result.Model, heldOut(p)), linearSNR(t, p)+4)
}

func TestFiltersNeverLoseToTheLinearEstimate(t *testing.T) {
	p := problem(gaussian(12, 24), wander{}, 0.1)
	result := train(t, p, learn.Settings{Kind: unroll.Filters, Size: 8, Layers: 3, Steps: 3, Rate: 2})
	assert.Greater(t, snr(t, result.Model, heldOut(p)), linearSNR(t, p)-0.1)
}

func TestAutoFindsTheDCTUnlessTheBasisIsGiven(t *testing.T) {
	skipIfShort(t)
	p, s := problem(gaussian(30, 40), cosines{}, sigma), learn.Settings{Effort: learn.Quick, Layers: 6, Size: 8, Steps: 10, NoScaling: true}
	found := train(t, p, s)
	assert.Equal(t, unroll.DCT, found.Model.Network().Basis)
	p.Basis = unroll.Identity
	given := train(t, p, s)
	assert.Equal(t, unroll.Identity, given.Model.Network().Basis)
	assert.Greater(t, found.ValidationSNR, given.ValidationSNR+10)
}

func TestTrainingImprovesADenoiserAndRepeats(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p, s := pictures(0.1), learn.Settings{Size: 3, Layers: 2, Steps: 60}
	runtime.GOMAXPROCS(1)
	want := train(t, p, s)
	require.Equal(t, unroll.Filters, want.Model.Network().Kind)
	assert.Greater(t, want.ValidationSNR, want.History[0].ValidationSNR+0.1)

	runtime.GOMAXPROCS(3)
	assert.Equal(t, modelBytes(t, want), modelBytes(t, train(t, p, want.Settings)), "on other cores, with the settings filled in")

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s.Progress = func(at learn.Progress) {
		if at.Stage == "training" && at.Step == 27 {
			cancel()
		}
	}
	partial, err := learn.Train(ctx, p, s)
	require.ErrorIs(t, err, context.Canceled)
	s.Progress, s.Resume = nil, partial.Checkpoint
	assert.Equal(t, modelBytes(t, want), modelBytes(t, train(t, p, s)), "resumed")
}

func TestFiltersKeepTheirConstraints(t *testing.T) {
	result := train(t, pictures(0.1), learn.Settings{Kind: unroll.Filters, Size: 3, Layers: 2, Steps: 30, Monotone: true})
	for _, l := range result.Model.Network().Layers {
		for k, phi := range l.Bank.Splines {
			assert.True(t, phi.Monotone())
			assert.InDelta(t, 1, phi.Slope(1e3), 0.01, "far out, a constant amount is removed")
			assert.InDelta(t, 0, floats.Sum(l.Bank.Filters.RawRowView(k)), 1e-12, "blind to an offset")
		}
	}
}

func TestBadSettingsForFiltersAreRefused(t *testing.T) {
	for want, s := range map[string]learn.Settings{
		"unknown effort":   {Effort: "huge"},
		"trained by adam":  {Optimizer: learn.SGD},
		"are not possible": {Size: 40},
	} {
		s.Kind = unroll.Filters
		_, err := learn.Train(t.Context(), pictures(0.1), s)
		assert.ErrorContains(t, err, want)
	}
}
