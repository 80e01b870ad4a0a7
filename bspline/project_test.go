package bspline_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/splista/splista/bspline"
)

// dykstra finds the projection the slow way: by cycling through the simple sets
// whose intersection the constraint is.
func dykstra(set bspline.Constraint, k bspline.Knots, c []float64) []float64 {
	x, sites, n := slices.Clone(c), k.Sites(), len(c)
	corrections := make([]float64, n)
	for range 5000 {
		for i := 1; set.Slope != nil && i < n; i++ {
			gap := sites[i] - sites[i-1]
			difference := x[i] - x[i-1] + 2*corrections[i]
			excess := (difference - min(max(difference, set.Slope.Min*gap), set.Slope.Max*gap)) / 2
			x[i] += corrections[i] - excess
			x[i-1] -= corrections[i] - excess
			corrections[i] = excess
		}
		for i := 0; set.Odd && i <= n/2; i++ {
			half := (x[i] - x[n-1-i]) / 2
			x[i], x[n-1-i] = half, -half
		}
	}
	return x
}

func TestProjectionIsEuclidean(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	inf := math.Inf(1)
	slopes := []*bspline.Bounds{nil, {0, inf}, {0, 1}, {-0.5, 2}, {-inf, 1}, {1, 1}, {0.5, 1e15}, {-math.MaxFloat64, -1}}
	for name, k := range bothKnots {
		for _, slope := range slopes {
			for trial := range 8 {
				set := bspline.Constraint{Odd: trial%2 == 0, Slope: slope}
				c := randomCoefficients(rng, k)
				want := dykstra(set, k, c)
				set.Project(k, c)
				assert.InDeltaSlice(t, want, c, 1e-9, "%s, odd %v, slope %v", name, set.Odd, slope)
			}
		}
	}
}

func TestProjectedSplineKeepsItsBounds(t *testing.T) {
	for name, k := range bothKnots {
		c := randomCoefficients(rand.New(rand.NewPCG(5, 0)), k)
		bspline.Constraint{Odd: true, Slope: &bspline.Bounds{Min: 0, Max: 1}}.Project(k, c)
		s := newSpline(t, k, c)
		assert.True(t, s.Odd() && s.Monotone(), name)
		for z := -5.0; z < 5; z += 0.01 {
			assert.InDelta(t, 0.5, s.Slope(z), 0.5+1e-12, name)
		}
	}
}
