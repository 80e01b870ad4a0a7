package learn

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/basis"
	"github.com/splista/splista/internal/kernel"
)

// knots returns knots that cover ±reach, in units in which the shrinkage bends
// near ±1. Geometric ones double their spacing as slowly as that allows, but no
// faster than once in minPerOctave knots; the tangent takes over from there.
func (s Settings) knots(reach float64, minPerOctave int) bspline.Knots {
	const finest, coarsest = 0.2, 0.4 // spacing at zero
	reach = max(reach, 4)
	if s.Spacing == Uniform {
		count := cmp.Or(s.Knots, int(min(max(reach, 32), 4000)))
		return bspline.Knots{Step: min(reach/float64(count), 1e6), Count: count}
	}
	k := bspline.Knots{Step: 1, Count: s.Knots, PerOctave: 1 << bits.Len(uint(s.Knots-1))}
	k.PerOctave = min(k.PerOctave, 1<<15)
	step := func() float64 { return reach / basis.Knot(kernel.Grid(k), k.Count) }
	for step() > coarsest && k.PerOctave > minPerOctave && k.Count <= 16*k.PerOctave {
		k.PerOctave /= 2
	}
	k.Step = min(max(step(), math.Min(finest, reach/float64(k.Count))), coarsest)
	return k
}
