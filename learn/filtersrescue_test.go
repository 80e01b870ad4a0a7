package learn_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// bumps are sparse in their samples, and have structure too.
type bumps struct{}

func (bumps) Sample(rng *rand.Rand, x []float64) {
	clear(x)
	for range 2 {
		shape := []float64{0.3, 0.8, 1, 0.8, 0.3}
		floats.AddScaled(x[rng.IntN(len(x)-len(shape)):][:len(shape)], rng.NormFloat64(), shape)
	}
}

var briefFilters = learn.Settings{Kind: unroll.Filters, Size: 8, Layers: 5, Steps: 150}

func TestFiltersForSparseSignalsAreNeverFarBehindTheSolver(t *testing.T) {
	op := gaussian(48, 80)
	p := problem(op, bumps{}, sigma)
	model, test := train(t, p, briefFilters).Model, p.Training.Draw(newRand(6), 8)
	require.True(t, model.Network().Sparse)
	for name, c := range map[string]mishap{
		"quiet": {0.1, 1, 0}, "all quiet": {0.1, 0.1, 0}, "loud": {30, 1, 0}, "noisy": {1, 10, 0}, "outlier": {1, 1, 5},
	} {
		x, y := c.befall(op, test)
		assert.Greater(t, snr(t, model, data.Pairs{X: x, Y: y}), solved(t, solve.Problem{Operator: op, Y: y}, x)-1, name)
	}
}

func TestOutliersAndGapsCostFiltersLittle(t *testing.T) {
	const n, count = 64, 8
	blur, err := linop.NewConvolution([]float64{0.1, 0.25, 0.3, 0.25, 0.1}, n, linop.Same)
	require.NoError(t, err)
	for name, op := range map[string]linop.Operator{"matrix": gaussian(40, n), "blur": blur} {
		t.Run(name, func(t *testing.T) {
			p := problem(op, stairs{}, sigma)
			model, test := train(t, p, briefFilters).Model, p.Training.Draw(newRand(6), count)
			require.False(t, model.Network().Sparse)
			recovered := func(y *mat.Dense, h unroll.Handling) (float64, int) {
				r, err := model.Recover(t.Context(), y, h)
				require.NoError(t, err)
				value, _ := data.SNR(test.X, r.X)
				return value, len(r.Rescued)
			}
			ordinary, rescued := recovered(test.Y, unroll.Handling{})
			assert.Zero(t, rescued)

			_, y := mishap{1, 1, 10}.befall(op, test)
			got, rescued := recovered(y, unroll.Handling{})
			assert.Greater(t, got, ordinary-1.5)
			assert.Equal(t, count, rescued)
			raw, _ := recovered(y, unroll.Handling{NoRescue: true})
			assert.Less(t, raw, ordinary-10)

			_, y = mishap{1, 1, math.NaN()}.befall(op, test)
			got, _ = recovered(y, unroll.Handling{Missing: true})
			assert.Greater(t, got, ordinary-1.5)

			// The right result for more noise is the network's at that level.
			if name == "blur" {
				_, y = mishap{1, 10, 0}.befall(op, test)
				told, err := model.AtNoise(10 * sigma)
				require.NoError(t, err)
				got, _ = recovered(y, unroll.Handling{})
				assert.Greater(t, got, snr(t, told, data.Pairs{X: test.X, Y: y})-1)
			}
		})
	}
}

// With little noise a network misses y by far more than σ, and has not failed.
func TestFiltersThatTheirDepthLimitsAreNotRescued(t *testing.T) {
	p := problem(gaussian(40, 64), stairs{}, 1e-4)
	r, err := train(t, p, briefFilters).Model.Recover(t.Context(), heldOut(p).Y, unroll.Handling{})
	require.NoError(t, err)
	assert.LessOrEqual(t, len(r.Rescued), 2)
}
