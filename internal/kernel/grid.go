package kernel

import (
	"math"
	"math/bits"
)

// Grid places Count knots on each side of the knot at zero. They start Step
// apart, and the spacing doubles after every PerOctave knots. PerOctave is a
// power of two, or 0 for uniform knots.
//
// Those are the spacings of floating-point numbers with log₂ P bits of mantissa,
// from P = PerOctave upwards. So the knot below a = |u|/Step is found by cutting
// a + P to that many bits, and its index can be read from the bits that remain.
type Grid struct {
	Step             float64
	PerOctave, Count int
}

// cells counts the pieces of a spline: Count and an unbounded tail on each side.
func (g Grid) cells() int { return 2 * (g.Count + 1) }

// maxOctave is the largest P at which float32 still tells the knots apart.
const maxOctave = 1 << 22

// A locator finds the cell of a number, measured in steps.
type locator struct {
	octave float64 // P
	last   float64 // the last knot
	shift  uint    // mantissa bits below those that count knots
	base   uint64  // bits of P, shifted
}

func newLocator(g Grid) locator {
	p := g.PerOctave
	if p == 0 || p > g.Count {
		p = 1 << bits.Len(uint(g.Count))
	}
	if g.Count < 0 || p < 0 || p > maxOctave || p&(p-1) != 0 || !(g.Step > 0) {
		panic("kernel: invalid grid")
	}
	l := locator{octave: float64(p), shift: uint(52 - bits.TrailingZeros(uint(p)))}
	l.base = math.Float64bits(l.octave) >> l.shift
	l.last = math.Ldexp(float64(p+g.Count%p), g.Count/p) - l.octave
	return l
}

// chunk is how many elements are located at a time. Finding the cells in one
// short loop and using them in another is much faster than doing both at once.
const chunk = 256

// places holds, for each element of a chunk, the offset of its cell in a table
// and its distance from the cell's inner knot.
type places[T Float] struct {
	cells [chunk]uint32
	d     [chunk]T
}

// find sets p to the places of scale·z. NaN falls in a tail.
func (p *places[T]) find(l locator, z []T, scale float64) {
	shift := l.shift & 63
	for i := findVector(p, l, z, scale); i < len(z); i++ {
		v := scale * float64(z[i])
		a, clipped := math.Abs(v), l.last
		if a < clipped {
			clipped = a
		}
		top := math.Float64bits(clipped+l.octave) >> shift
		p.cells[i] = uint32(8*(top-l.base) + 4*(math.Float64bits(v)>>63))
		p.d[i] = T(a - (math.Float64frombits(top<<shift) - l.octave))
	}
}
