package bspline_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/bspline"
)

var (
	uniform   = bspline.Knots{Step: 0.3, Count: 7}
	geometric = bspline.Knots{Step: 0.05, PerOctave: 2, Count: 9}
	bothKnots = map[string]bspline.Knots{"uniform": uniform, "geometric": geometric}
)

func randomCoefficients(rng *rand.Rand, k bspline.Knots) []float64 {
	c := k.Sites()
	for i := range c {
		c[i] = rng.NormFloat64()
	}
	return c
}

func newSpline(t *testing.T, k bspline.Knots, c []float64) *bspline.Spline {
	t.Helper()
	s, err := bspline.New(k, c)
	require.NoError(t, err)
	return s
}

func beta3(u float64) float64 {
	switch u = math.Abs(u); {
	case u < 1:
		return 2.0/3 - u*u + u*u*u/2
	case u < 2:
		return (2 - u) * (2 - u) * (2 - u) / 6
	}
	return 0
}

func TestUniformSplineIsASumOfShiftedBeta3(t *testing.T) {
	c := randomCoefficients(rand.New(rand.NewPCG(1, 0)), uniform)
	s := newSpline(t, uniform, c)
	for z := -2.1; z <= 2.1; z += 0.013 {
		var want float64
		for i, v := range c {
			want += v * beta3(z/uniform.Step-float64(i-uniform.Count-1))
		}
		assert.InDelta(t, want, s.Value(z), 1e-13)
	}
}

func TestGeometricSpacingDoubles(t *testing.T) {
	k := bspline.Knots{Step: 0.5, PerOctave: 2, Count: 5}
	assert.Equal(t, []float64{-5, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 5}, k.Positions())
}

func TestSlopeMatchesDifferencesAtKnotsAndBeyond(t *testing.T) {
	for name, k := range bothKnots {
		s := newSpline(t, k, randomCoefficients(rand.New(rand.NewPCG(2, 0)), k))
		for _, knot := range k.Positions() {
			for _, z := range []float64{knot, knot + 0.017, 3 * knot} {
				const h = 1e-7
				assert.InDelta(t, (s.Value(z+h)-s.Value(z-h))/(2*h), s.Slope(z), 1e-6, "%s at %g", name, z)
			}
		}
	}
}

func TestSplineContinuesAlongItsTangent(t *testing.T) {
	for name, k := range bothKnots {
		s := newSpline(t, k, randomCoefficients(rand.New(rand.NewPCG(3, 0)), k))
		for _, end := range []float64{k.Positions()[0], -k.Positions()[0]} {
			inside := end * (1 - 1e-12)
			assert.InDelta(t, s.Value(inside)+9*end*s.Slope(inside), s.Value(10*end), 1e-8, name)
		}
	}
}

func TestSitesGiveTheIdentity(t *testing.T) {
	for name, k := range bothKnots {
		s := newSpline(t, k, k.Sites())
		for z := -9.0; z < 9; z += 0.07 {
			assert.InDelta(t, z, s.Value(z), 1e-13, name)
		}
		assert.True(t, s.Odd() && s.Monotone(), name)
	}
}

func TestFitReproducesACubic(t *testing.T) {
	cubic := func(z float64) float64 { return 1 + z*(-2+z*(0.5+z)) }
	for name, k := range bothKnots {
		s, err := bspline.Fit(k, cubic)
		require.NoError(t, err)
		for z := -2.0; z < 2; z += 0.03 {
			assert.InDelta(t, cubic(z), s.Value(z), 1e-9, name)
		}
		assert.False(t, s.Odd(), name)
	}
}

func TestMonotoneSeesADipBetweenKnots(t *testing.T) {
	for dip, want := range map[float64]bool{0.001: false, -0.001: true} {
		s, err := bspline.Fit(uniform, func(z float64) float64 { return (z-0.15)*(z-0.15)*(z-0.15) - dip*z })
		require.NoError(t, err)
		assert.Equal(t, want, s.Monotone())
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for message, k := range map[string]bspline.Knots{
		"knot step":    {Step: math.NaN(), Count: 1},
		"knots a side": {Step: 1, Count: 1e9},
		"power of two": {Step: 1, Count: 4, PerOctave: 3},
		"octaves":      {Step: 1, Count: 400, PerOctave: 1},
		"not 0":        uniform,
	} {
		_, err := bspline.New(k, nil)
		assert.ErrorContains(t, err, message)
	}
	_, err := bspline.Fit(uniform, math.Log)
	assert.ErrorContains(t, err, "NaN")
}
