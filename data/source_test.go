package data_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func TestSimulateMeasuresItsSignals(t *testing.T) {
	op := linop.Gaussian(seeded(1), 21, 33)
	prior := data.BernoulliGaussian{Sparsity: 0.3}
	clean := data.Simulate(op, prior, 0).Draw(seeded(2), 150)
	var want mat.Dense
	want.Mul(clean.X, op.Matrix().T())
	assert.True(t, mat.EqualApprox(&want, clean.Y, 1e-12))
	assert.True(t, mat.EqualApprox(&want, data.Measure(op, clean.X, 0, nil), 1e-12))

	sigma := data.NoiseLevel(op, clean.X, 20)
	source := data.Simulate(op, prior, sigma)
	noisy := source.Draw(seeded(2), 150)
	assert.InDelta(t, -20, data.NMSE(&want, noisy.Y), 0.3)
	assert.InEpsilon(t, sigma, data.EstimateNoise(op, noisy), 0.04)
	assert.Equal(t, noisy, source.Draw(seeded(2), 150))
}

func TestResampleAddsFreshNoise(t *testing.T) {
	op := linop.Gaussian(seeded(1), 500, 2)
	pairs := data.Resample(op, mat.NewDense(1, 2, []float64{3, 4}), 0.5).Draw(seeded(2), 2)
	assert.Equal(t, []float64{3, 4, 3, 4}, pairs.X.RawMatrix().Data)
	assert.NotEqual(t, pairs.Y.RawRowView(0), pairs.Y.RawRowView(1))
	assert.InEpsilon(t, 0.5, data.EstimateNoise(op, pairs), 0.1)
}

func TestPairsAreDrawnEvenly(t *testing.T) {
	values := []float64{0, 1, 2, 3, 4}
	recorded := data.Pairs{X: mat.NewDense(5, 1, values), Y: mat.NewDense(5, 1, values)}
	rng, last := seeded(1), make([]float64, 5)
	for range 1000 {
		drawn := recorded.Draw(rng, 10)
		x := drawn.X.RawMatrix().Data
		assert.Equal(t, x, drawn.Y.RawMatrix().Data)
		assert.Equal(t, values, slices.Sorted(slices.Values(x[:5])))
		assert.Equal(t, values, slices.Sorted(slices.Values(x[5:])))
		last[int(x[9])]++
	}
	assert.InDeltaSlice(t, []float64{200, 200, 200, 200, 200}, last, 45)
}

func TestNoiseCountsOnlyWhatAMaskMeasures(t *testing.T) {
	mask, err := linop.NewRandomMask(linop.Shape{Rows: 1, Cols: 200}, 0.25, 1)
	require.NoError(t, err)
	pairs := data.Simulate(mask, data.Spikes{Sparsity: 1}, 0.1).Draw(seeded(1), 100)
	assert.Equal(t, 150, floats.Count(func(v float64) bool { return v == 0 }, pairs.Y.RawRowView(0)))
	assert.InEpsilon(t, 0.1, data.EstimateNoise(mask, pairs), 0.03)
	assert.InDelta(t, 0.1, data.NoiseLevel(mask, pairs.X, 20), 1e-12)
}
