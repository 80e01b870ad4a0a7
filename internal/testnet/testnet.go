// Package testnet makes small networks with known shrinkages, for tests that
// need a model but not its training.
package testnet

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Rising is a smooth, odd and monotone shrinkage.
func Rising(z float64) float64 { return z - 0.9*math.Tanh(z) }

// Dipping is a smooth and odd shrinkage that falls near zero.
func Dipping(z float64) float64 { return z - 1.2*z*math.Exp(-z*z/8) }

// New returns a float64 network with a layer for each function. An ista network
// repeats the first. The layers of a fista network all have different numbers.
func New(t testing.TB, kind unroll.Kind, functions ...func(float64) float64) unroll.Network {
	t.Helper()
	n := unroll.Network{
		Kind: kind, Precision: unroll.Float64, Basis: unroll.Identity, Sigma: 0.03, SignalRMS: 1, MeasurementRMS: 1,
		Operator: linop.Gaussian(rand.New(rand.NewPCG(1, 2)), 6, 8),
	}
	has, err := engine.TraitsOf(kind)
	require.NoError(t, err)
	for i, f := range functions {
		spline, err := bspline.Fit(bspline.Knots{Step: 0.25, PerOctave: 4, Count: 16}, f)
		require.NoError(t, err)
		l := unroll.Layer{Spline: spline, Threshold: 0.1 / float64(i+2), Step: 0.2 + 0.01*float64(i)}
		switch {
		case !has.Step:
			l.Threshold, l.Step, n.Damping = 1, 0, 0.25
		case has.Momentum:
			l.Momentum = float64(i) / float64(i+3)
		case i > 0:
			l = n.Layers[0]
		}
		n.Layers = append(n.Layers, l)
	}
	require.NoError(t, n.Validate())
	return n
}

// Filters returns a float64 filters network on op, with three filters a layer.
// They are 3×3 for images and 4 long otherwise, and all its numbers differ.
func Filters(t testing.TB, op linop.Operator, depth int) unroll.Network {
	t.Helper()
	rng, size := rand.New(rand.NewPCG(3, 4)), linop.Shape{Rows: 3, Cols: 3}
	if linop.ShapeOf(op).Rows == 1 {
		size = linop.Shape{Rows: 1, Cols: 4}
	}
	n := unroll.Network{
		Kind: unroll.Filters, Precision: unroll.Float64, Basis: unroll.Identity, Operator: op,
		Sigma: 0.03, SignalRMS: 0.5, MeasurementRMS: 0.4,
	}
	knots := bspline.Knots{Step: 0.125, PerOctave: 2, Count: 15}
	for i := range depth {
		bank := &unroll.Bank{Size: size, Dilation: 1 + i%2, Filters: mat.NewDense(3, size.Len(), nil), Rho: 0.1 + 0.2*rng.Float64()}
		bank.Filters.Apply(func(int, int, float64) float64 { return 0.3 * rng.NormFloat64() }, bank.Filters)
		for range 3 {
			right, share := knots.Sites()[knots.Count+2:], 0.5+0.5*rng.Float64()
			for j, z := range right {
				right[j] = z - share*math.Tanh(z)
			}
			spline, err := bspline.New(knots, cubic.Odd(right))
			require.NoError(t, err)
			bank.Splines, bank.Thresholds = append(bank.Splines, spline), append(bank.Thresholds, 0.05+0.1*rng.Float64())
		}
		n.Layers = append(n.Layers, unroll.Layer{Bank: bank, Step: 0.7 + 0.5*rng.Float64(), Momentum: float64(i) / float64(i+3)})
	}
	require.NoError(t, n.Validate())
	return n
}
