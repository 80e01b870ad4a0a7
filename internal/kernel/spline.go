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

// locate returns the cell of v and the distance of |v| from the cell's inner
// knot. NaN falls in a tail.
func (l *locator) locate(v float64) (cell int, d float64) {
	a := math.Abs(v)
	// Without a sign, bits are ordered as the numbers are, with NaN last.
	clipped := math.Float64frombits(min(math.Float64bits(a), math.Float64bits(l.last)))
	top := math.Float64bits(clipped+l.octave) >> (l.shift & 63)
	knot := math.Float64frombits(top<<(l.shift&63)) - l.octave
	return int(2*(top-l.base) + math.Float64bits(v)>>63), a - knot
}

// Table is a piecewise cubic φ. Cell 2j covers u from knot j outwards, cell
// 2j+1 is its mirror image, and cells with j = Count are unbounded. In a cell,
// φ(u) = p₀ + p₁d + p₂d² + p₃d³ with d = (|u| − knot j)/Step.
//
// Apart from Set, its methods are safe for concurrent use. They flush tiny
// results to zero, so callers should work at unit scale. An input that is not
// finite gives a result that is not finite.
type Table[T Float] struct {
	locator
	perStep float64
	cubics  []T
}

// NewTable returns the zero function on a grid.
func NewTable[T Float](g Grid) *Table[T] {
	return &Table[T]{locator: newLocator(g), perStep: 1 / g.Step, cubics: aligned[T](4 * g.cells())}
}

// Set copies p₀…p₃ of each of the 2·(Count+1) cells from cubics.
func (t *Table[T]) Set(cubics []float64) { Convert(t.cubics, cubics, 1) }

// Eval sets x = τ·φ(z/τ) for a positive τ. The slice x may be z.
func (t *Table[T]) Eval(x, z []T, tau T) {
	mustMatch(len(x), len(z))
	scale := t.perStep / float64(tau)
	for i := evalVector(t, x, z, tau); i < len(z); i++ {
		cell, d := t.locate(scale * float64(z[i]))
		x[i] = flush[T](float64(tau) * cubicValue(piece(t.cubics, cell), d))
	}
}

// EvalSlope does what Eval does and returns Σ φ′(z/τ).
func (t *Table[T]) EvalSlope(x, z []T, tau T) float64 {
	mustMatch(len(x), len(z))
	scale := t.perStep / float64(tau)
	sum, done := evalSlopeVector(t, x, z, tau)
	for i := done; i < len(z); i++ {
		cell, d := t.locate(scale * float64(z[i]))
		p := piece(t.cubics, cell)
		x[i] = flush[T](float64(tau) * cubicValue(p, d))
		sum += side(cell) * cubicSlope(p, d)
	}
	return sum * t.perStep
}

// Backward adds r·d⁰…r·d³ to the moments of the cell of z/τ, and then
// multiplies r by φ′(z/τ). The moments must be on the table's grid.
func (t *Table[T]) Backward(r, z []T, tau T, m *Moments[T]) {
	mustMatch(len(r), len(z))
	mustMatch(m.size, len(t.cubics))
	scale := t.perStep / float64(tau)
	for i := backwardVector(t, r, z, tau, m); i < len(z); i++ {
		cell, d := t.locate(scale * float64(z[i]))
		weight := float64(r[i])
		sums := piece(m.sums[i%replicas*m.stride:], cell)
		sums[0] += T(weight)
		sums[1] += T(weight * d)
		sums[2] += T(weight * d * d)
		sums[3] += T(weight * d * d * d)
		r[i] = flush[T](weight * t.perStep * side(cell) * cubicSlope(piece(t.cubics, cell), d))
	}
}

func piece[T Float](table []T, cell int) *[4]T { return (*[4]T)(table[4*cell : 4*cell+4]) }

// side is the sign of the numbers in a cell.
func side(cell int) float64 { return float64(1 - 2*(cell&1)) }

func cubicValue[T Float](p *[4]T, d float64) float64 {
	return float64(p[0]) + d*(float64(p[1])+d*(float64(p[2])+d*float64(p[3])))
}

func cubicSlope[T Float](p *[4]T, d float64) float64 {
	return float64(p[1]) + d*(2*float64(p[2])+3*d*float64(p[3]))
}

const (
	// replicas is how many copies of the moments neighbouring elements take in
	// turn. Most elements of a sparse signal fall in the two cells beside zero,
	// and with one copy each addition would wait for the one before.
	replicas = 4
	// maxReplicated is the most cells that get copies. Finer grids are less
	// crowded, and their copies would not stay in cache.
	maxReplicated = 4096
)

// Moments collects the gradient with respect to the coefficients of a Table.
// Each goroutine needs its own.
type Moments[T Float] struct {
	size   int // elements in one copy
	stride int // elements from one copy to the next; 0 if there is only one
	sums   []T
}

// NewMoments returns zeroed moments for the tables on a grid.
func NewMoments[T Float](g Grid) *Moments[T] {
	m := &Moments[T]{size: 4 * g.cells()}
	if g.cells() <= maxReplicated {
		m.stride = m.size
	}
	m.sums = aligned[T](m.size + (replicas-1)*m.stride)
	return m
}

// Drain sets dst, which has four elements a cell, to Σ r·d⁰…Σ r·d³ over the
// calls of Backward since the last Drain.
func (m *Moments[T]) Drain(dst []float64) {
	Convert(dst, m.sums[:m.size], 1)
	for from := m.size; from < len(m.sums); from += m.size {
		for i, v := range m.sums[from : from+m.size] {
			dst[i] += float64(v)
		}
	}
	clear(m.sums)
}
