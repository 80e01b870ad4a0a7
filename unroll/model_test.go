package unroll_test

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

var kinds = []unroll.Kind{unroll.ISTA, unroll.FISTA, unroll.VAMP}

// network returns an untrained network of garrote-like layers.
func network(tb testing.TB, kind unroll.Kind, op linop.Operator) unroll.Network {
	tb.Helper()
	n := unroll.Network{Kind: kind, Precision: unroll.Float64, Operator: op, Sigma: 0.02, SignalRMS: 0.4, MeasurementRMS: 0.5}
	for t := range 5 {
		if kind == unroll.ISTA && t > 0 {
			n.Layers = append(n.Layers, n.Layers[0])
			continue
		}
		spline, err := bspline.Fit(bspline.Knots{Step: 0.5, PerOctave: 2, Count: 8}, func(z float64) float64 {
			return z * z * z / (z*z + 3 + float64(t))
		})
		require.NoError(tb, err)
		l := unroll.Layer{Spline: spline, Threshold: 0.1 / float64(t+1), Step: (1 + 0.1*float64(t)) / linop.SquaredNorm(op)}
		switch kind {
		case unroll.FISTA:
			l.Momentum = 0.15 * float64(t)
		case unroll.VAMP:
			l.Threshold, l.Step, n.Damping = 1, 0, 0.2
		}
		n.Layers = append(n.Layers, l)
	}
	return n
}

func gaussian(m, n int) *linop.Dense { return linop.Gaussian(rand.New(rand.NewPCG(1, 0)), m, n) }

func examples(op linop.Operator, count int) data.Pairs {
	return data.Simulate(op, data.BernoulliGaussian{Sparsity: 0.15}, 0.02).Draw(rand.New(rand.NewPCG(2, 0)), count)
}

func newModel(tb testing.TB, n unroll.Network) *unroll.Model {
	tb.Helper()
	m, err := unroll.New(n)
	require.NoError(tb, err)
	return m
}

// apply gives what the layers do. These are untrained, and would often be rescued.
func apply(t *testing.T, m *unroll.Model, y mat.Matrix) *mat.Dense {
	t.Helper()
	r, err := m.Recover(t.Context(), y, unroll.Handling{NoRescue: true})
	require.NoError(t, err)
	return r.X
}

// textbookProximal is FISTA as one would write it on paper.
func textbookProximal(layers []unroll.Layer, op linop.Operator, y []float64) []float64 {
	m, n := op.Dims()
	x, previous, v := make([]float64, n), make([]float64, n), make([]float64, n)
	residual, gradient := make([]float64, m), make([]float64, n)
	for _, l := range layers {
		for i := range v {
			v[i] = x[i] + l.Momentum*(x[i]-previous[i])
		}
		op.Apply(residual, v)
		op.Adjoint(gradient, floats.SubTo(residual, y, residual))
		copy(previous, x)
		for i := range x {
			x[i] = l.Shrink(v[i] + l.Step*gradient[i])
		}
	}
	return x
}

// textbookVAMP uses matrix inverses where the engine uses singular values.
func textbookVAMP(t *testing.T, n unroll.Network, y []float64) []float64 {
	t.Helper()
	h := linop.Materialize(n.Operator)
	m, length := h.Dims()
	noise := n.Sigma * n.Sigma
	wiener := func(v float64) (filter *mat.Dense, a float64) {
		var covariance, gain mat.Dense
		covariance.Mul(h, h.T())
		for i := range m {
			covariance.Set(i, i, covariance.At(i, i)+noise/v)
		}
		require.NoError(t, gain.Solve(&covariance, h))
		filter = mat.DenseCopyOf(gain.T())
		var through mat.Dense
		through.Mul(filter, h)
		return filter, mat.Trace(&through) / float64(length)
	}
	p, x := mat.NewVecDense(length, nil), make([]float64, length)
	filter, _ := wiener(n.SignalRMS * n.SignalRMS)
	for layer, l := range n.Layers {
		var residual, r mat.VecDense
		var through mat.Dense
		residual.MulVec(h, p)
		residual.SubVec(mat.NewVecDense(m, y), &residual)
		r.MulVec(filter, &residual)
		through.Mul(filter, h)
		fromNoise := noise * math.Pow(mat.Norm(filter, 2), 2)
		v := max(mat.Dot(&r, &r)-fromNoise, 0.01*fromNoise) / math.Pow(mat.Norm(&through, 2), 2)
		var a, b float64
		filter, a = wiener(v)
		r.MulVec(filter, &residual)
		r.AddScaledVec(p, 1/a, &r)
		w := math.Sqrt(v * (1/a - 1))
		for i := range x {
			x[i], b = w*l.Shrink(r.AtVec(i)/w), b+l.Slope(r.AtVec(i)/w)/float64(length)
		}
		b = min(max(b, 1e-4), 0.95)
		keep := n.Damping * float64(min(layer, 1))
		for i := range x {
			p.SetVec(i, keep*p.AtVec(i)+(1-keep)*(x[i]-b*r.AtVec(i))/(1-b))
		}
	}
	return x
}

func TestApplyMatchesTheTextbookAlgorithm(t *testing.T) {
	filter, err := linop.NewConvolution([]float64{0.5, 1, -0.3}, 30, linop.Full)
	require.NoError(t, err)
	for _, op := range []linop.Operator{gaussian(21, 30), gaussian(12, 30), gaussian(45, 30), filter} {
		y := examples(op, 5).Y
		for _, kind := range kinds {
			for precision, tolerance := range map[unroll.Precision]float64{unroll.Float64: 1e-8, unroll.Float32: 2e-4} {
				n := network(t, kind, op)
				n.Precision = precision
				x := apply(t, newModel(t, n), y)
				for i := range 5 {
					want := textbookProximal(n.Layers, op, y.RawRowView(i))
					if kind == unroll.VAMP {
						want = textbookVAMP(t, n, y.RawRowView(i))
					}
					assert.InDeltaSlice(t, want, x.RawRowView(i), tolerance, "%s %s", kind, precision)
				}
			}
		}
	}
}

func TestBasisAndWeightsGiveSamplesBack(t *testing.T) {
	op := gaussian(14, 20)
	n := network(t, unroll.FISTA, op)
	n.Basis, n.Weights = unroll.DCT, floats.Span(make([]float64, 20), 1.2, 0.3)
	synthesis := linop.Compose(linop.NewDCT(20), linop.NewDiagonal(n.Weights))
	y, want := examples(op, 1).Y, make([]float64, 20)
	synthesis.Apply(want, textbookProximal(n.Layers, linop.Compose(op, synthesis), y.RawRowView(0)))
	assert.InDeltaSlice(t, want, apply(t, newModel(t, n), y).RawRowView(0), 1e-10)
}

func TestConcurrentCallsGiveEachRowItsBatchResult(t *testing.T) {
	op := gaussian(40, 70)
	y := examples(op, 75).Y
	for _, kind := range kinds {
		n := network(t, kind, op)
		n.Precision = unroll.Float32
		model := newModel(t, n)
		want, err := model.Apply(t.Context(), y)
		require.NoError(t, err)
		var group sync.WaitGroup
		for i := range 75 {
			group.Go(func() {
				x, err := model.Apply(t.Context(), y.RowView(i).T())
				if assert.NoError(t, err) {
					assert.Equal(t, want.RawRowView(i), x.RawRowView(0))
				}
			})
		}
		group.Wait()
	}
}

func TestSNRByLayerIsThatOfShallowerNetworks(t *testing.T) {
	op := gaussian(21, 30)
	pairs := examples(op, 9)
	for _, kind := range kinds {
		n := network(t, kind, op)
		got, err := newModel(t, n).SNRByLayer(t.Context(), pairs)
		require.NoError(t, err)
		for depth := len(got); depth > 0; depth-- {
			n.Layers = n.Layers[:depth]
			want, _ := data.SNR(pairs.X, apply(t, newModel(t, n), pairs.Y))
			assert.InDelta(t, want, got[depth-1], 1e-9)
		}
	}
}

func TestApplyRefusesWhatItCannotRecover(t *testing.T) {
	op := gaussian(6, 9)
	for _, kind := range kinds {
		n := network(t, kind, op)
		n.Precision = unroll.Float32
		model := newModel(t, n)
		for message, y := range map[string]mat.Matrix{
			"rows of length 6": mat.NewDense(2, 7, nil),
			"no measurements":  &mat.Dense{},
			"is NaN":           mat.NewDense(1, 6, []float64{1, math.NaN(), 0, 0, 0, 0}),
			"overflowed":       mat.NewDense(1, 6, []float64{1e60, 0, 0, 0, 0, 0}),
		} {
			_, err := model.Apply(t.Context(), y)
			assert.ErrorContains(t, err, message, kind)
		}
		assert.InDelta(t, 0, mat.Norm(apply(t, model, mat.NewDense(1, 6, nil)), 2), 1e-9)

		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := model.Apply(cancelled, mat.NewDense(1, 6, nil))
		assert.ErrorIs(t, err, context.Canceled)
	}
}

func TestNewRefusesAnInvalidNetwork(t *testing.T) {
	for message, damage := range map[string]func(*unroll.Network){
		"unknown network kind":  func(n *unroll.Network) { n.Kind = "lista" },
		"no operator":           func(n *unroll.Network) { n.Operator = nil },
		"0 layers":              func(n *unroll.Network) { n.Layers = nil },
		"layer 2 is not a copy": func(n *unroll.Network) { n.Layers[1].Step *= 2 },
		"threshold of layer 1":  func(n *unroll.Network) { n.Layers[0].Threshold = math.NaN() },
		"2 weights":             func(n *unroll.Network) { n.Weights = []float64{1, 1} },
		"RMS":                   func(n *unroll.Network) { n.SignalRMS = 0 },
	} {
		n := network(t, unroll.ISTA, gaussian(6, 9))
		damage(&n)
		_, err := unroll.New(n)
		assert.ErrorContains(t, err, message)
	}
}

func BenchmarkApply(b *testing.B) {
	op := gaussian(358, 512)
	y := examples(op, 1024).Y
	for _, kind := range kinds {
		n := network(b, kind, op)
		n.Precision = unroll.Float32
		for len(n.Layers) < map[unroll.Kind]int{unroll.ISTA: 200, unroll.FISTA: 30, unroll.VAMP: 12}[kind] {
			n.Layers = append(n.Layers, n.Layers[1])
		}
		model := newModel(b, n)
		b.Run(string(kind), func(b *testing.B) {
			for b.Loop() {
				_, err := model.Apply(b.Context(), y)
				require.NoError(b, err)
			}
			b.ReportMetric(float64(1024*b.N)/b.Elapsed().Seconds(), "signals/s")
		})
	}
}
