package solve_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// steps draws piecewise constant signals.
type steps struct{}

func (steps) Sample(rng *rand.Rand, dst []float64) {
	level := 2 + rng.NormFloat64()
	for j := range dst {
		if rng.Float64() < 0.06 {
			level = 2 + rng.NormFloat64()
		}
		dst[j] = level
	}
}

func tuneTV(t *testing.T, op linop.Operator, pairs data.Pairs) *solve.TV {
	t.Helper()
	tv, err := solve.TuneTV(t.Context(), op, pairs)
	require.NoError(t, err)
	return tv
}

func applyTV(t *testing.T, tv *solve.TV, y mat.Matrix) *mat.Dense {
	t.Helper()
	estimate, err := tv.Apply(t.Context(), y)
	require.NoError(t, err)
	return estimate.X
}

// tvByLASSO solves 1-D total variation as LASSO on the signal's increments.
func tvByLASSO(t *testing.T, op linop.Operator, y *mat.Dense, lambda float64) *mat.Dense {
	_, n := op.Dims()
	sums := mat.NewDense(n, n, nil)
	sums.Apply(func(i, j int, _ float64) float64 { return float64(min(max(i-j+1, 0), 1)) }, sums)
	var h, x mat.Dense
	h.Mul(linop.Materialize(op), sums)
	weights := slices.Repeat([]float64{1}, n)
	weights[0] = 0
	problem := solve.Problem{Operator: dense(t, &h), Y: y, Penalty: penalty(t, "l1", lambda), Weights: weights}
	x.Mul(minimize(t, problem, solve.Settings{Solver: solve.ADMM}).X, sums.T())
	return &x
}

func TestTVIsLASSOOnTheIncrements(t *testing.T) {
	for name, op := range operators(t) {
		pairs := data.Simulate(op, steps{}, 0.05).Draw(seeded(1), 8)
		tv := tuneTV(t, op, pairs)
		got, want := applyTV(t, tv, pairs.Y), tvByLASSO(t, op, pairs.Y, tv.Lambda)
		assert.Less(t, data.NMSE(want, got), data.NMSE(pairs.X, want)-10, name)
		assert.InDelta(t, snr(pairs.X, want), tv.SNR, 0.3, name)
		for _, factor := range []float64{0.5, 2} {
			assert.Less(t, snr(pairs.X, tvByLASSO(t, op, pairs.Y, factor*tv.Lambda)), tv.SNR+0.3, name)
		}
	}
}

func TestTVRecoversStepsWithoutNoiseAtAnyScale(t *testing.T) {
	h := linop.Gaussian(seeded(1), 40, 64).Matrix()
	for _, scale := range []float64{1e-20, 1, 1e20} {
		op := dense(t, scaled(h, 1/math.Sqrt(scale)))
		x := scaled(data.Simulate(op, steps{}, 0).Draw(seeded(2), 12).X, scale)
		y := data.Measure(op, x, 0, nil)
		tv := tuneTV(t, op, data.Pairs{X: x.Slice(0, 6, 0, 64).(*mat.Dense), Y: y.Slice(0, 6, 0, 40).(*mat.Dense)})
		assert.Greater(t, snr(x, applyTV(t, tv, y)), 80.0)
	}
}

func TestTVOfAnImageIsAMinimum(t *testing.T) {
	shape := linop.Shape{Rows: 36, Cols: 31}
	blur, err := linop.NewConvolution2D(mat.NewDense(2, 2, []float64{0.5, 0.2, 0.2, 0.1}), shape, linop.Circular)
	require.NoError(t, err)
	small := linop.NewIdentity(linop.Shape{Rows: 16, Cols: 16})
	tv, err := tuneTV(t, small, data.Simulate(small, data.DeadLeaves{Shape: linop.ShapeOf(small)}, 0.05).Draw(seeded(1), 8)).WithOperator(blur)
	require.NoError(t, err)
	y := data.Simulate(blur, data.DeadLeaves{Shape: shape}, 0.05).Draw(seeded(2), 3).Y
	cost := func(x []float64) float64 {
		var residual mat.Dense
		residual.Sub(data.Measure(blur, row(x...), 0, nil), y.RowView(0).T())
		total := math.Pow(residual.Norm(2), 2) / 2
		for k, v := range x {
			i, j := k/shape.Cols, k%shape.Cols
			total += tv.Lambda * math.Hypot(x[i*shape.Cols+min(j+1, shape.Cols-1)]-v, x[min(i+1, shape.Rows-1)*shape.Cols+j]-v)
		}
		return total
	}
	x := applyTV(t, tv, y).RawRowView(0)
	assert.Equal(t, x, applyTV(t, tv, y.RowView(0).T()).RawRowView(0), "alone and in company")
	least := cost(x)
	for k := range x {
		for _, nudge := range []float64{-0.005, 0.005} {
			x[k] += nudge
			require.Greater(t, cost(x), least, "pixel %d", k)
			x[k] -= nudge
		}
	}
}

func TestTVTakesFlatSignalsAndRefusesBadInput(t *testing.T) {
	op := operators(t)["full"]
	for _, level := range []float64{0, 7} {
		x := row(slices.Repeat([]float64{level}, 50)...)
		y := data.Measure(op, x, 0, nil)
		tv := tuneTV(t, op, data.Pairs{X: x, Y: y})
		assert.InDeltaSlice(t, x.RawRowView(0), applyTV(t, tv, y).RawRowView(0), 1e-6)
		_, err := tv.Apply(t.Context(), x)
		require.ErrorContains(t, err, "length 52")
	}
	_, err := solve.TuneTV(t.Context(), op, data.Pairs{})
	assert.ErrorContains(t, err, "no example")
}
