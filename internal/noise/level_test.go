package noise_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
)

var square = linop.Shape{Rows: 120, Cols: 120}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func noisyLeaves(sigma float64) []float64 {
	y, rng := make([]float64, square.Len()), seeded(3)
	data.DeadLeaves{Shape: square}.Sample(rng, y)
	for i := range y {
		y[i] += sigma * rng.NormFloat64()
	}
	return y
}

func level(t *testing.T, op linop.Operator, y []float64) float64 {
	t.Helper()
	sigma, ok := noise.Estimate(op, y)
	require.True(t, ok)
	return sigma
}

func TestLevelOfAnImage(t *testing.T) {
	for _, sigma := range []float64{0.03, 0.2} {
		assert.InEpsilon(t, sigma, level(t, linop.NewIdentity(square), noisyLeaves(sigma)), 0.06)
	}
}

func TestLevelOverlooksClippingAndPadding(t *testing.T) {
	y := noisyLeaves(0.1)
	for i, v := range y {
		y[i] = min(max(v, 0.2), 1)
	}
	for i := range 30 * square.Cols {
		y[i] = 0.2
	}
	assert.InEpsilon(t, 0.1, level(t, linop.NewIdentity(square), y), 0.06)
}

func TestLevelUsesOnlyMeasuredSamples(t *testing.T) {
	y, rng, keep := noisyLeaves(0.1), seeded(1), make([]bool, square.Len())
	for i := range keep {
		if keep[i] = rng.Float64() < 0.4; !keep[i] {
			y[i] = math.NaN()
		}
	}
	mask, err := linop.NewMask(square, keep)
	require.NoError(t, err)
	assert.InEpsilon(t, 0.1, level(t, mask, y), 0.1)
}

func TestLevelOfARecordingWithAHighTone(t *testing.T) {
	y, rng := make([]float64, 5000), seeded(1)
	for i := range y {
		y[i] = 1e-6 * (math.Sin(0.02*float64(i)) + 0.5*math.Sin(2.7*float64(i)) + 0.1*rng.NormFloat64())
	}
	assert.InEpsilon(t, 1e-7, level(t, linop.NewIdentity(linop.Shape{Rows: 1, Cols: len(y)}), y), 0.06)
}

func TestLevelSaysWhenItCannotTell(t *testing.T) {
	_, ok := noise.Estimate(linop.Gaussian(seeded(1), 100, 200), make([]float64, 100))
	assert.False(t, ok, "a matrix")
	_, ok = noise.Estimate(linop.NewIdentity(linop.Shape{Rows: 3, Cols: 3}), make([]float64, 9))
	assert.False(t, ok, "too small")
	assert.Zero(t, level(t, linop.NewIdentity(square), make([]float64, square.Len())))
}
