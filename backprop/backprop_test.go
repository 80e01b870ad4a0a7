package backprop_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// The knots reach about ±6τ = ±0.6, so many inputs lie beyond them.
var (
	uniform   = bspline.Knots{Step: 1.5, Count: 4}
	geometric = bspline.Knots{Step: 0.5, PerOctave: 2, Count: 5}
)

// network returns rough, uneven layers near soft thresholding.
func network(tb testing.TB, rng *rand.Rand, kind unroll.Kind, op linop.Operator, k bspline.Knots, depth int) unroll.Network {
	tb.Helper()
	n := unroll.Network{Kind: kind, Precision: unroll.Float64, Operator: op, SignalRMS: 0.6, MeasurementRMS: 0.8}
	for t := range depth {
		if kind == unroll.ISTA && t > 0 {
			n.Layers = append(n.Layers, n.Layers[0])
			continue
		}
		c := k.Sites()
		for i, z := range c {
			c[i] = z - min(max(z, -1), 1) + 0.05*k.Step*rng.NormFloat64()
		}
		spline, err := bspline.New(k, c)
		require.NoError(tb, err)
		l := unroll.Layer{Spline: spline, Threshold: 0.08 + 0.04*rng.Float64(), Step: (0.5 + rng.Float64()) / linop.SquaredNorm(op)}
		if kind == unroll.FISTA {
			l.Momentum = rng.Float64()
		}
		n.Layers = append(n.Layers, l)
	}
	return n
}

func examples(rng *rand.Rand, op linop.Operator, count int) data.Pairs {
	return data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.3}, 0.02).Draw(rng, count)
}

// losses computes each example's loss through a model, apart from the workspace's own passes.
func losses(t *testing.T, w *backprop.Workspace, theta []float64, pairs data.Pairs, loss backprop.Loss) []float64 {
	t.Helper()
	n, err := w.Network(theta)
	require.NoError(t, err)
	model, err := unroll.New(n)
	require.NoError(t, err)
	recovered, err := model.Recover(t.Context(), pairs.Y, unroll.Handling{NoRescue: true})
	require.NoError(t, err)
	estimate := recovered.X
	each := make([]float64, estimate.RawMatrix().Rows)
	for i := range each {
		squared := math.Pow(floats.Distance(estimate.RawRowView(i), pairs.X.RawRowView(i), 2), 2)
		each[i] = map[backprop.Loss]float64{backprop.Squared: squared / 2, backprop.Log: math.Log(squared)}[loss]
	}
	return each
}

func checkGradient(t *testing.T, n unroll.Network, loss backprop.Loss, pairs data.Pairs) {
	t.Helper()
	w, err := backprop.New(n, loss)
	require.NoError(t, err)
	theta := w.Parameters()
	floats.AddConst(0.01, theta) // away from τ₀ and γ₀
	result, err := w.Gradient(t.Context(), theta, pairs)
	require.NoError(t, err)
	assert.InDeltaSlice(t, losses(t, w, theta, pairs, loss), result.Loss, 1e-10)

	differences := mat.NewDense(len(result.Loss), len(theta), nil)
	for j := range theta {
		const h = 1e-6
		up, down := slices.Clone(theta), slices.Clone(theta)
		up[j], down[j] = theta[j]+h, theta[j]-h
		column := losses(t, w, up, pairs, loss)
		floats.Sub(column, losses(t, w, down, pairs, loss))
		floats.Scale(1/(2*h), column)
		differences.SetCol(j, column)
	}
	for i := range result.Loss {
		want := differences.RawRowView(i)
		assert.InDeltaSlice(t, want, result.Gradient.RawRowView(i), 1e-6*floats.Norm(want, math.Inf(1)))
	}
}

func TestGradientMatchesCentralDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	filter, err := linop.NewConvolution([]float64{0.5, 1, -0.3}, 24, linop.Same)
	require.NoError(t, err)
	operators := []linop.Operator{linop.Gaussian(rng, 17, 24), linop.Gaussian(rng, 10, 24), filter}
	for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA} {
		for _, k := range []bspline.Knots{uniform, geometric} {
			for _, loss := range []backprop.Loss{backprop.Squared, backprop.Log} {
				for i, op := range operators {
					t.Run(fmt.Sprint(kind, k, loss, i), func(t *testing.T) {
						n, pairs := network(t, rng, kind, op, k, 6), examples(rng, op, 3)
						reach := n.Layers[0].Threshold * slices.Max(k.Positions())
						require.Greater(t, max(mat.Max(pairs.X), -mat.Min(pairs.X)), 1.5*reach)
						checkGradient(t, n, loss, pairs)
					})
				}
			}
		}
	}
}

func TestGradientWithBasisAndWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	op := linop.Gaussian(rng, 14, 20)
	n := network(t, rng, unroll.FISTA, op, geometric, 4)
	n.Basis = unroll.DCT
	for range 20 {
		n.Weights = append(n.Weights, 0.3+rng.Float64())
	}
	checkGradient(t, n, backprop.Log, examples(rng, op, 2))
}

func gradient(t *testing.T, n unroll.Network, pairs data.Pairs) backprop.Result {
	t.Helper()
	w, err := backprop.New(n, backprop.Log)
	require.NoError(t, err)
	result, err := w.Gradient(t.Context(), w.Parameters(), pairs)
	require.NoError(t, err)
	return result
}

func TestFloat32AgreesWithFloat64OnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rng := rand.New(rand.NewPCG(3, 0))
	op := linop.Gaussian(rng, 70, 101)
	for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA} {
		n, pairs := network(t, rng, kind, op, geometric, 10), examples(rng, op, 37)
		want := gradient(t, n, pairs).Gradient
		n.Precision = unroll.Float32
		runtime.GOMAXPROCS(1)
		one := gradient(t, n, pairs).Gradient
		assert.InDeltaSlice(t, want.RawMatrix().Data, one.RawMatrix().Data, 1e-4*mat.Norm(want, math.Inf(1)))
		runtime.GOMAXPROCS(5)
		assert.Equal(t, one, gradient(t, n, pairs).Gradient)
	}
}

func TestAllZeroSignalHasNoLogLoss(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	op := linop.Gaussian(rng, 14, 20)
	pairs := examples(rng, op, 2)
	clear(pairs.X.RawRowView(0))
	result := gradient(t, network(t, rng, unroll.ISTA, op, uniform, 3), pairs)
	assert.Zero(t, result.Loss[0])
	assert.Zero(t, floats.Norm(result.Gradient.RawRowView(0), 2))
	assert.InDelta(t, 10*math.Log10(floats.Dot(pairs.X.RawRowView(1), pairs.X.RawRowView(1))/math.Exp(result.Loss[1])), result.SNR[1], 1e-9)
}

func TestAllocationsDoNotGrowWithDepthOrBatch(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 0))
	op := linop.Gaussian(rng, 14, 20)
	allocations := func(kind unroll.Kind, depth, batch int) float64 {
		w, err := backprop.New(network(t, rng, kind, op, geometric, depth), backprop.Log)
		require.NoError(t, err)
		theta, pairs := w.Parameters(), examples(rng, op, batch)
		return testing.AllocsPerRun(5, func() { _, err = w.Gradient(t.Context(), theta, pairs) })
	}
	for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA} {
		assert.Equal(t, allocations(kind, 2, 1), allocations(kind, 40, 40))
	}
}

func TestBadInputIsRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 0))
	op := linop.Gaussian(rng, 14, 20)
	n := network(t, rng, unroll.ISTA, op, uniform, 3)
	_, err := backprop.New(n, "absolute")
	require.ErrorContains(t, err, "unknown loss")
	w, err := backprop.New(n, backprop.Log)
	require.NoError(t, err)
	_, err = w.Gradient(t.Context(), nil, examples(rng, op, 1))
	require.ErrorContains(t, err, "0 parameters")
	_, err = w.SNR(t.Context(), w.Parameters(), examples(rng, linop.Gaussian(rng, 13, 20), 1))
	require.ErrorContains(t, err, "1×13")
}

func BenchmarkGradient(b *testing.B) {
	rng := rand.New(rand.NewPCG(7, 0))
	op := linop.Gaussian(rng, 358, 512)
	for kind, depth := range map[unroll.Kind]int{unroll.ISTA: 200, unroll.FISTA: 30} {
		n := network(b, rng, kind, op, bspline.Knots{Step: 0.25, PerOctave: 4, Count: 32}, depth)
		n.Precision = unroll.Float32
		w, err := backprop.New(n, backprop.Log)
		require.NoError(b, err)
		for _, batch := range []int{1, 8, 32} {
			theta, pairs := w.Parameters(), examples(rng, op, batch)
			b.Run(fmt.Sprintf("%s/batch=%d", kind, batch), func(b *testing.B) {
				for b.Loop() {
					_, err := w.Gradient(b.Context(), theta, pairs)
					require.NoError(b, err)
				}
				b.ReportMetric(float64(batch*b.N)/b.Elapsed().Seconds(), "signals/s")
			})
		}
	}
}
