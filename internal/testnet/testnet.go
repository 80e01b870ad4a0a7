// Package testnet makes small networks with known shrinkages, for tests that
// need a model but not its training.
package testnet

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/splista/splista/bspline"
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
