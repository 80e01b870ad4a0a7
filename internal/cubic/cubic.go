// Package cubic relates B-spline coefficients to the table of cubics that the
// vector kernels evaluate, in both directions.
//
// Knots t₋ₖ…tₖ lie symmetrically about zero and carry 2K+3 coefficients,
// c₋ₖ₋₁…cₖ₊₁. Cell 2j covers tⱼ ≤ z < tⱼ₊₁ and cell 2j+1 its mirror image. In
// each, the spline is a cubic in d = (|z| − tⱼ)/Step. The two cells with j = K
// are unbounded and hold the tangent at the last knot.
package cubic

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
)

// Basis is the set of cubic B-splines on a grid. It is immutable.
type Basis struct {
	Grid  kernel.Grid
	inner []float64 // tⱼ/Step for j = 0…K
	// pieces[j][i][p] is the coefficient of dᵖ, on cell j, of the B-spline
	// centred at knot j−1+i.
	pieces [][4][4]float64
}

// MaxCount is the most knots a side.
const MaxCount = 50_000

// latest lets the layers of a network, which are made in turn, share one basis.
var latest atomic.Pointer[Basis]

// New returns the basis on a valid grid.
func New(g kernel.Grid) *Basis {
	if b := latest.Load(); b != nil && b.Grid == g {
		return b
	}
	b := &Basis{Grid: g, inner: make([]float64, g.Count+1), pieces: make([][4][4]float64, g.Count+1)}
	for j := range b.pieces {
		b.inner[j] = offset(g, j)
		b.pieces[j] = coxDeBoor(g, j)
	}
	for i := range b.pieces[g.Count] {
		tail := &b.pieces[g.Count][i]
		tail[2], tail[3] = 0, 0
	}
	latest.Store(b)
	return b
}

// Knot returns tⱼ. The sequence continues past the grid's last knot.
func Knot(g kernel.Grid, j int) float64 { return g.Step * offset(g, j) }

func offset(g kernel.Grid, j int) float64 {
	switch p := g.PerOctave; {
	case j < 0:
		return -offset(g, -j)
	case p == 0:
		return float64(j)
	default:
		return math.Ldexp(float64(p+j%p), j/p) - float64(p)
	}
}

// coxDeBoor raises the indicator of cell j to the four cubics that live on it.
func coxDeBoor(g kernel.Grid, j int) [4][4]float64 {
	t := func(i int) float64 { return offset(g, j+i) - offset(g, j) }
	pieces := [4][4]float64{{1}}
	for degree := 1; degree <= 3; degree++ {
		var next [4][4]float64
		for i, piece := range pieces[:degree] {
			left, right := t(i+1-degree), t(i+1)
			for p, v := range piece[:degree] {
				v /= right - left
				next[i][p] += v * right
				next[i][p+1] -= v
				next[i+1][p] -= v * left
				next[i+1][p+1] += v
			}
		}
		pieces = next
	}
	return pieces
}

// Len returns the number of coefficients.
func (b *Basis) Len() int { return 2*b.Grid.Count + 3 }

// Cells returns the number of cells. A table holds four values for each.
func (b *Basis) Cells() int { return 2*b.Grid.Count + 2 }

// Inner returns the distance of a cell from zero, in steps.
func (b *Basis) Inner(cell int) float64 { return b.inner[cell/2] }

// Locate returns the cell that holds z, and d within it.
func (b *Basis) Locate(z float64) (cell int, d float64) {
	a, j := math.Abs(z)/b.Grid.Step, b.Grid.Count
	if a < b.inner[j] {
		if p := b.Grid.PerOctave; p == 0 {
			j = int(a)
		} else {
			fraction, octave := math.Frexp(a/float64(p) + 1)
			j = min(j, (octave-2)*p+int(2*fraction*float64(p)))
		}
	}
	return 2*j + int(math.Float64bits(z)>>63), a - b.inner[j]
}

// span says which coefficients act on a cell: piece i, for i < n, belongs to
// coefficient first + i·direction.
func (b *Basis) span(cell int) (first, direction, n int) {
	j, direction := cell/2, 1-2*(cell%2)
	return b.Grid.Count + 1 + direction*(j-1), direction, min(4, b.Grid.Count-j+3)
}

// Cubics writes the table of the spline with coefficients c.
func (b *Basis) Cubics(table, c []float64) {
	for cell := range b.Cells() {
		first, direction, n := b.span(cell)
		// The B-splines sum to one, so working with differences changes nothing
		// but the rounding, which would otherwise grow with the coefficients.
		centre := c[first+direction]
		var p0, p1, p2, p3 float64
		for i := range n {
			piece, v := &b.pieces[cell/2][i], c[first+i*direction]-centre
			p0, p1, p2, p3 = p0+piece[0]*v, p1+piece[1]*v, p2+piece[2]*v, p3+piece[3]*v
		}
		cubic := (*[4]float64)(table[4*cell:])
		cubic[0], cubic[1], cubic[2], cubic[3] = centre+p0, p1, p2, p3
	}
}

// AddAdjoint adds one cell's part of scale·Ψᵀr to g, given its moments
// Σ r·d⁰…d³. Over all cells, that is the transpose of Cubics.
func (b *Basis) AddAdjoint(g []float64, scale float64, cell int, m *[4]float64) {
	first, direction, n := b.span(cell)
	for i := range n {
		piece := &b.pieces[cell/2][i]
		g[first+i*direction] += scale * (piece[0]*m[0] + piece[1]*m[1] + piece[2]*m[2] + piece[3]*m[3])
	}
}

// Odd returns all coefficients of the odd spline that has these right of zero.
func Odd(right []float64) []float64 {
	c := make([]float64, 2*len(right)+1)
	for i, v := range right {
		c[len(right)+1+i], c[len(right)-1-i] = v, -v
	}
	return c
}

// KeepOdd replaces a spline's coefficients by those of its odd part.
func KeepOdd(c []float64) {
	for i, j := 0, len(c)-1; i <= j; i, j = i+1, j-1 {
		v := (c[j] - c[i]) / 2
		c[i], c[j] = -v, v
	}
}

// OddCubics returns the matrix that takes the coefficients of an odd spline right
// of zero, as a row, to its table.
func (b *Basis) OddCubics() *mat.Dense {
	m := mat.NewDense(b.Grid.Count+1, 4*b.Cells(), nil)
	for i := range b.Grid.Count + 1 {
		unit := make([]float64, b.Grid.Count+1)
		unit[i] = 1
		b.Cubics(m.RawRowView(i), Odd(unit))
	}
	return m
}
