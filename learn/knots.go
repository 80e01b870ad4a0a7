package learn

import (
	"cmp"
	"math/bits"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
)

// knotSpacing bounds the distance between knots, in thresholds.
type knotSpacing struct {
	finest, coarsest float64 // of geometric knots, at zero
	maxUniform       float64
	minPerOctave     int
}

// knotBudget returns the most knots a side that each spline may have.
func (s Settings) knotBudget() int {
	if s.traits().Tied {
		return cubic.MaxCount
	}
	return engine.MaxKnots / s.Layers
}

// knots returns knots that cover ±reach, in units in which the shrinkage bends
// near ±1. Geometric ones double their spacing as slowly as that allows. Where
// there are too few to cover it and still resolve the bend, the tangent takes
// over.
func (s Settings) knots(reach float64) bspline.Knots {
	limit := recipeOf(s.Kind).spacing
	reach = max(reach, 4)
	if s.Spacing == Uniform {
		count := cmp.Or(s.Knots, min(int(min(max(reach, 32), 4000)), s.knotBudget()))
		return bspline.Knots{Step: min(reach/float64(count), limit.maxUniform), Count: count}
	}
	k := bspline.Knots{Step: 1, Count: s.Knots, PerOctave: 1 << bits.Len(uint(s.Knots-1))}
	k.PerOctave = min(k.PerOctave, 1<<15)
	step := func() float64 { return reach / cubic.Knot(kernel.Grid(k), k.Count) }
	for step() > limit.coarsest && k.PerOctave > limit.minPerOctave && k.Count <= 16*k.PerOctave {
		k.PerOctave /= 2
	}
	k.Step = min(max(step(), min(limit.finest, reach/float64(k.Count))), limit.coarsest)
	return k
}
