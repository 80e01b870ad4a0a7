package backprop_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// own hides what an operator can do, as a program's own operator does.
type own struct{ linop.Operator }

// everyOperator returns one operator for each form of the data step.
func everyOperator(t *testing.T, rng *rand.Rand) map[string]linop.Operator {
	t.Helper()
	must := func(op linop.Operator, err error) linop.Operator {
		require.NoError(t, err)
		return op
	}
	all := map[string]linop.Operator{}
	for name, shape := range map[string]linop.Shape{"1-D ": {Rows: 1, Cols: 23}, "2-D ": {Rows: 6, Cols: 7}} {
		keep, blur := make([]bool, shape.Len()), mat.NewDense(min(shape.Rows, 2), 3, nil)
		for i := range keep {
			keep[i] = i == 0 || rng.IntN(2) == 0
		}
		blur.Apply(func(int, int, float64) float64 { return rng.Float64() / 2 }, blur)
		all[name+"identity"] = linop.NewIdentity(shape)
		all[name+"mask"], all[name+"Fourier"] = must(linop.NewMask(shape, keep)), must(linop.NewFourier(shape, keep))
		all[name+"matrix"] = must(linop.WithShape(linop.Gaussian(rng, 11, shape.Len()), shape))
		all[name+"own"] = must(linop.WithShape(own{linop.Gaussian(rng, 15, shape.Len())}, shape))
		for _, mode := range linop.Modes() {
			all[name+string(mode)] = must(linop.NewConvolution2D(blur, shape, mode))
		}
	}
	return all
}

func TestFiltersGradientMatchesCentralDifferences(t *testing.T) {
	for name, op := range everyOperator(t, rand.New(rand.NewPCG(1, 0))) {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(2, 0))
			n, pairs := testnet.Filters(t, op, 3), examples(rng, op, 2)
			checkFiltersGradient(t, n, backprop.Log, pairs)
			if m, length := op.Dims(); strings.HasSuffix(name, "matrix") || strings.HasSuffix(name, "mask") {
				n.Sigma, n.Linear = 0, &unroll.Linear{Offset: pairs.X.RawRowView(1), Gain: linop.Gaussian(rng, length, m).Matrix()}
				checkFiltersGradient(t, n, backprop.Squared, pairs)
			}
		})
	}
}

// checkFiltersGradient takes examples that are few enough to be one group.
func checkFiltersGradient(t *testing.T, n unroll.Network, loss backprop.Loss, pairs data.Pairs) {
	t.Helper()
	w, err := backprop.New(n, loss)
	require.NoError(t, err)
	theta := w.Parameters()
	floats.AddConst(0.01, theta)
	gradient := func() backprop.Result {
		result, err := w.Gradient(t.Context(), theta, pairs)
		require.NoError(t, err)
		return result
	}
	got := mat.Row(nil, 0, gradient().Gradient)
	want := fd.Gradient(nil, func(at []float64) float64 {
		copy(theta, at)
		return stat.Mean(gradient().Loss, nil)
	}, slices.Clone(theta), &fd.Settings{Formula: fd.Central, Step: 1e-6})
	assert.InDeltaSlice(t, want, got, 2e-6*floats.Norm(want, math.Inf(1)))
}

func TestFiltersWorkspaceComputesItsNetwork(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	op := linop.NewIdentity(linop.Shape{Rows: 40, Cols: 30})
	n, pairs := testnet.Filters(t, op, 3), examples(rng, op, 3)
	var gradients []*mat.Dense
	for _, n.Precision = range []unroll.Precision{unroll.Float64, unroll.Float32} {
		w, err := backprop.New(n, backprop.Log)
		require.NoError(t, err)
		theta := w.Parameters()
		back, err := w.Network(theta)
		require.NoError(t, err)
		assert.True(t, mat.EqualApprox(n.Layers[2].Bank.Filters, back.Layers[2].Bank.Filters, 1e-12))
		assert.Equal(t, n.Layers[2].Bank.Splines[1].Coefficients(), back.Layers[2].Bank.Splines[1].Coefficients())

		floats.AddConst(0.02, theta)
		result, err := w.Gradient(t.Context(), theta, pairs)
		require.NoError(t, err)
		assert.InDeltaSlice(t, losses(t, w, theta, pairs, backprop.Log), result.Loss, 1e-4)
		gradients = append(gradients, result.Gradient)
	}
	size := gradients[0].Norm(2)
	gradients[1].Sub(gradients[1], gradients[0])
	assert.Less(t, gradients[1].Norm(2), 1e-4*size, "float32 must agree with float64")
}
