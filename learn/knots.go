package learn

import (
	"cmp"
	"math/bits"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/unroll"
)

// minVAMPKnots is the fewest knots a side that reach past a denoiser's bend.
const minVAMPKnots = 12

// knotBudget returns the most knots a side that each spline may have.
func (s Settings) knotBudget() int {
	if s.Kind == unroll.ISTA {
		return cubic.MaxCount
	}
	return engine.MaxKnots / s.Layers
}

// knots returns knots that cover ±reach, in units in which the shrinkage bends
// near ±1. Geometric ones double their spacing as slowly as that allows. Where
// there are too few to cover it and still resolve the bend, the tangent takes
// over. VAMP's tangent has a fixed slope, so it can take over sooner.
func (s Settings) knots(reach float64) bspline.Knots {
	// The geometric spacing at zero lies between finest and coarsest. Finer knots
	// would turn the noise of a gradient into steep slopes; VAMP's fit has none.
	finest, coarsest, maxUniform, minPerOctave := 0.5, 0.8, 4.0, 1
	if s.Kind == unroll.VAMP {
		finest, coarsest, maxUniform, minPerOctave = 0.2, 0.4, 1, 4
	}
	reach = max(reach, 4)
	if s.Spacing == Uniform {
		count := cmp.Or(s.Knots, min(int(min(max(reach, 32), 4000)), s.knotBudget()))
		return bspline.Knots{Step: min(reach/float64(count), maxUniform), Count: count}
	}
	k := bspline.Knots{Step: 1, Count: s.Knots, PerOctave: 1 << bits.Len(uint(s.Knots-1))}
	k.PerOctave = min(k.PerOctave, 1<<15)
	step := func() float64 { return reach / cubic.Knot(kernel.Grid(k), k.Count) }
	for step() > coarsest && k.PerOctave > minPerOctave && k.Count <= 16*k.PerOctave {
		k.PerOctave /= 2
	}
	k.Step = min(max(step(), min(finest, reach/float64(k.Count))), coarsest)
	return k
}
