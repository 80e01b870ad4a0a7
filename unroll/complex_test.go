package unroll_test

import (
	"math/cmplx"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func applied(t *testing.T, n unroll.Network, y *mat.Dense) *mat.Dense {
	t.Helper()
	model, err := unroll.New(n)
	require.NoError(t, err)
	return apply(t, model, y)
}

func someRows(op linop.Operator) *mat.Dense {
	m, _ := op.Dims()
	return linop.Gaussian(rand.New(rand.NewPCG(1, 2)), 3, m).Matrix()
}

func TestALayerShrinksMagnitudesAndKeepsPhases(t *testing.T) {
	const length = 300
	n := testnet.New(t, unroll.FISTA, testnet.Dipping)
	n.Operator = testnet.ComplexOperators(t, length)["kernel"]
	y, l := someRows(n.Operator), n.Layers[0]
	x, z := applied(t, n, y).RawRowView(0), blockop.Adjoint(n.Operator, y).RawRowView(0)
	for j := range length {
		size, phase := cmplx.Polar(complex(l.Step*z[j], l.Step*z[length+j]))
		assert.InDelta(t, 0, cmplx.Abs(cmplx.Rect(l.Shrink(size), phase)-complex(x[j], x[length+j])), 1e-12)
	}
}

func TestComplexModelsTurnWithYAndSurviveTheirFile(t *testing.T) {
	for name, op := range testnet.ComplexOperators(t, 24) {
		for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA, unroll.VAMP} {
			n := testnet.New(t, kind, testnet.Rising, testnet.Dipping, testnet.Rising)
			n.Operator, n.Basis = op, map[bool]unroll.Basis{true: unroll.DCT, false: unroll.Identity}[kind == unroll.FISTA]
			y := someRows(op)
			x := applied(t, n, y)
			if !strings.HasPrefix(name, "real") {
				assert.True(t, mat.EqualApprox(testnet.Turned(x, 0.7), applied(t, n, testnet.Turned(y, 0.7)), 1e-8), name, kind)
			}
			model, _ := unroll.New(n)
			path := filepath.Join(t.TempDir(), "model.npz")
			require.NoError(t, model.Save(path))
			loaded, err := unroll.Load(path)
			require.NoError(t, err, name)
			assert.Equal(t, x, applied(t, loaded.Network(), y), name)

			real, _ := linop.NewDense(linop.Materialize(op))
			_, err = unroll.LoadWith(path, real)
			assert.ErrorContains(t, err, "complex")
			_, err = model.WithOperator(real)
			assert.ErrorContains(t, err, "complex")
		}
	}
}

func TestVAMPOnTheDFTEqualsVAMPOnItsMatrix(t *testing.T) {
	n := testnet.New(t, unroll.VAMP, testnet.Rising, testnet.Dipping, testnet.Rising)
	n.Operator = testnet.ComplexOperators(t, 24)["idft"]
	y, h := someRows(n.Operator), linop.Materialize(n.Operator)
	x, m := applied(t, n, y), y.RawMatrix().Cols/2
	re, _ := linop.NewDense(h.Slice(0, m, 0, 24))
	im, _ := linop.NewDense(h.Slice(m, 2*m, 0, 24))
	n.Operator, _ = linop.NewComplex(re, im)
	assert.True(t, mat.EqualApprox(x, applied(t, n, y), 1e-9))
}

func TestComplexSignalsRefuseWhatHasNoMeaning(t *testing.T) {
	op := testnet.ComplexOperators(t, 4)["kernel"]
	n := testnet.New(t, unroll.ISTA, testnet.Rising)
	n.Operator, n.Weights = op, []float64{1, 1, 1, 1, 1, 1, 1, 2}
	assert.ErrorContains(t, n.Validate(), "same weight")

	n.Weights = nil
	n.Layers[0].Spline, _ = bspline.Fit(n.Layers[0].Spline.Knots(), func(z float64) float64 { return max(z, 0) })
	assert.ErrorContains(t, n.Validate(), "not odd")

	n = testnet.Filters(t, linop.NewIdentity(linop.Shape{Rows: 1, Cols: 8}), 1)
	n.Operator = op
	assert.ErrorContains(t, n.Validate(), "for real signals")
}

// BenchmarkComplex reports the time for a complex signal over that for a real one.
func BenchmarkComplex(b *testing.B) {
	const n = 512
	operators := testnet.ComplexOperators(b, n)
	for _, name := range []string{"matrix", "kernel"} {
		for _, kind := range []unroll.Kind{unroll.FISTA, unroll.VAMP} {
			b.Run(name+" "+string(kind), func(b *testing.B) {
				timer := func(op linop.Operator) func() time.Duration {
					network := testnet.New(b, kind, slices.Repeat([]func(float64) float64{testnet.Rising}, 10)...)
					network.Operator, network.Precision = op, unroll.Float32
					model, err := unroll.New(network)
					require.NoError(b, err)
					m, _ := op.Dims()
					y := linop.Gaussian(rand.New(rand.NewPCG(1, 2)), 32, m).Matrix()
					least := time.Hour
					return func() time.Duration {
						start := time.Now()
						_, err := model.Recover(b.Context(), y, unroll.Handling{NoRescue: true})
						least = min(least, time.Since(start))
						require.NoError(b, err)
						return least
					}
				}
				paired, plain := timer(operators[name]), timer(ability.Of(operators[name]).Parts.Re)
				var ratio float64
				for b.Loop() {
					ratio = float64(paired()) / float64(plain())
				}
				b.ReportMetric(ratio, "complex/real")
			})
		}
	}
}
