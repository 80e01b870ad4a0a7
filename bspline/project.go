package bspline

import (
	"math"
	"slices"

	"github.com/splista/splista/internal/memo"
)

// Bounds is a closed interval with Min ≤ Max. Either end may be infinite.
type Bounds struct{ Min, Max float64 }

// Constraint is a convex set of spline coefficients. The zero value allows all.
type Constraint struct {
	// Odd requires φ(−z) = −φ(z).
	Odd bool
	// Slope, if not nil, bounds every (cₖ − cₖ₋₁)/(siteₖ − siteₖ₋₁). φ′ is a
	// weighted mean of these, so it keeps the same bounds. A monotone spline
	// has the bounds 0 and +Inf.
	Slope *Bounds
}

// Project replaces c, the coefficients of a spline on k, by the point of the
// set that is nearest in the Euclidean norm. It panics unless c has an element
// for each of k.Sites().
func (set Constraint) Project(k Knots, c []float64) {
	if len(c) != 2*k.Count+3 {
		panic("bspline: the coefficients do not match the knots")
	}
	if set.Odd {
		projectOdd(c)
	}
	if set.Slope == nil {
		return
	}
	// The slope set is its own mirror image, so projecting an odd point onto it
	// gives an odd point: the nearest in both sets. Only rounding is left to undo.
	projectSlope(k, c, *set.Slope)
	if set.Odd {
		projectOdd(c)
	}
}

func projectOdd(c []float64) {
	for i, j := 0, len(c)-1; i <= j; i, j = i+1, j-1 {
		half := (c[j] - c[i]) / 2
		c[i], c[j] = -half, half
	}
}

// A projector is working memory, kept because training projects at every step.
type projector struct {
	knots       Knots
	sites       []float64
	left, right kinks
}

var projectors = memo.NewPool(func() *projector { return new(projector) })

// projectSlope solves the chain of difference constraints exactly, by dynamic
// programming. The least cost of c₀…cₖ, as a function of cₖ, is convex and
// piecewise quadratic. The forward sweep tracks its minimizer and the kinks on
// either side, and the backward sweep clamps each minimizer to its successor.
func projectSlope(k Knots, c []float64, slope Bounds) {
	w := projectors.Get()
	defer projectors.Put(w)
	if w.knots != k {
		w.knots, w.sites = k, k.Sites()
	}
	left, right, sites := &w.left, &w.right, w.sites
	left.clear()
	right.clear()
	curvature := 1.0
	// No difference in the result strays further than this from the one that the
	// mildest slope gives. Dropping wider bounds spares the sums their size.
	mildest := min(max(0, slope.Min), slope.Max)
	slack := slices.Max(c) - slices.Min(c) + math.Abs(mildest)*(sites[len(c)-1]-sites[0])
	for i := 1; i < len(c); i++ {
		// The allowed range of differences opens a flat stretch at the minimum.
		gap := sites[i] - sites[i-1]
		left.push(c[i-1], curvature)
		right.push(c[i-1], curvature)
		left.move(slope.Min*gap, (mildest-slope.Min)*gap > slack)
		right.move(slope.Max*gap, (slope.Max-mildest)*gap > slack)
		c[i], curvature = left.cross(right, c[i], 1, -1)
		c[i], curvature = right.cross(left, c[i], curvature, 1)
	}
	for i := len(c) - 1; i > 0; i-- {
		gap := sites[i] - sites[i-1]
		c[i-1] = min(max(c[i-1], c[i]-slope.Max*gap), c[i]-slope.Min*gap)
	}
}

// kinks holds the points on one side of a minimum where the curvature changes,
// the nearest last.
type kinks struct {
	stack []kink
	shift float64 // added to every stored position
}

type kink struct{ position, outwardChange float64 }

func (s *kinks) push(position, outwardChange float64) {
	s.stack = append(s.stack, kink{position - s.shift, outwardChange})
}

func (s *kinks) clear() { s.stack, s.shift = s.stack[:0], 0 }

func (s *kinks) move(by float64, outOfReach bool) {
	if outOfReach {
		s.clear()
		return
	}
	s.shift += by
}

// cross corrects a minimizer that was computed with the given curvature but
// lies beyond kinks of s, in the given direction. Those kinks change sides.
func (s *kinks) cross(other *kinks, minimizer, curvature, direction float64) (float64, float64) {
	for len(s.stack) > 0 {
		top := s.stack[len(s.stack)-1]
		position := top.position + s.shift
		if direction*(minimizer-position) <= 0 {
			break
		}
		minimizer = position + (minimizer-position)*curvature/(curvature+top.outwardChange)
		curvature += top.outwardChange
		s.stack = s.stack[:len(s.stack)-1]
		other.push(position, -top.outwardChange)
	}
	return minimizer, curvature
}
