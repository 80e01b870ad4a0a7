package bspline

import (
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// Limits on knots. They keep every knot distinct and finite in float32.
const (
	maxOctaves = 40
	minStep    = 1e-20
	maxStep    = 1e20
)

// Knots is a set of 2·Count+1 knots, symmetric about one at zero.
//
// With PerOctave zero they are uniform, Step apart. Otherwise they are
// geometric: the spacing starts at Step and doubles after every PerOctave
// knots, which resolves a threshold near zero and still reaches far with few
// knots.
type Knots struct {
	Step      float64
	PerOctave int // zero or a power of two
	Count     int // knots on each side of zero
}

func (k Knots) check() error {
	switch {
	case !(k.Step >= minStep && k.Step <= maxStep):
		return fault.Inputf("knot step is %g; it must lie between %g and %g", k.Step, minStep, maxStep)
	case k.Count < 1 || k.Count > cubic.MaxCount:
		return fault.Inputf("%d knots a side; there must be from 1 to %d", k.Count, cubic.MaxCount)
	case k.PerOctave < 0 || k.PerOctave > cubic.MaxCount || k.PerOctave&(k.PerOctave-1) != 0:
		return fault.Inputf("%d knots per octave; it must be zero or a power of two up to %d", k.PerOctave, cubic.MaxCount)
	case k.PerOctave > 0 && k.Count > maxOctaves*k.PerOctave:
		return fault.Inputf("%d knots at %d per octave span more than %d octaves", k.Count, k.PerOctave, maxOctaves)
	}
	return nil
}

func (k Knots) at(j int) float64 { return cubic.Knot(kernel.Grid(k), j) }

// Positions returns the 2·Count+1 knots in ascending order.
func (k Knots) Positions() []float64 {
	t := make([]float64, 2*k.Count+1)
	for i := range t {
		t[i] = k.at(i - k.Count)
	}
	return t
}

// Sites returns the point at which each of the 2·Count+3 coefficients acts: its
// Greville abscissa. Taken as coefficients, the sites give φ(z) = z, and f at
// the sites gives a smoothed f whose slope stays within the bounds of f′.
func (k Knots) Sites() []float64 {
	sites := make([]float64, 2*k.Count+3)
	for i := range sites {
		j := i - k.Count - 1
		sites[i] = (k.at(j-1) + k.at(j+1) + k.at(j)) / 3
	}
	return sites
}
