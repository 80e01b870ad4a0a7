package backprop_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/unroll"
)

// Behind the mask some magnitudes are exactly zero, and the
// faint examples have all of theirs close to it.
func TestComplexGradientMatchesCentralDifferences(t *testing.T) {
	operators := testnet.ComplexOperators(t, 11)
	for _, name := range []string{"matrix", "kernel", "idft", "mask"} {
		for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA} {
			t.Run(name+" "+string(kind), func(t *testing.T) {
				n := testnet.New(t, kind, testnet.Dipping, testnet.Rising, testnet.Dipping)
				n.Operator = operators[name]
				if name == "idft" {
					n.Basis, n.Weights = unroll.DCT, slices.Repeat([]float64{1, 2, 1, 0.5, 1, 1, 2, 1, 1, 1, 3}, 2)
				}
				pairs := data.Simulate(n.Operator, data.Complex{Of: data.BernoulliGaussian{Sparsity: 0.5}}, 0.05).Draw(rand.New(rand.NewPCG(1, 2)), 4)
				for i, scale := range []float64{1e-3, 1e-9} {
					floats.Scale(scale, pairs.X.RawRowView(i))
					floats.Scale(scale, pairs.Y.RawRowView(i))
				}
				checkGradient(t, n, backprop.Log, pairs)

				exact := gradient(t, n, pairs).Gradient.RawRowView(3)
				n.Precision = unroll.Float32
				assert.InDeltaSlice(t, exact, gradient(t, n, pairs).Gradient.RawRowView(3), 1e-3*floats.Norm(exact, math.Inf(1)))

				clear(pairs.Y.RawRowView(0))
				require.Zero(t, floats.Norm(gradient(t, n, pairs).Gradient.RawRowView(0), 1))
			})
		}
	}
}
