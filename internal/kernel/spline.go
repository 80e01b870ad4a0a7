package kernel

// Table is a piecewise cubic φ. Cell 2j covers u from knot j outwards, cell
// 2j+1 is its mirror image, and cells with j = Count are unbounded. In a cell,
// φ(u) = p₀ + p₁d + p₂d² + p₃d³ with d = (|u| − knot j)/Step.
//
// Apart from Set, its methods are safe for concurrent use. They flush tiny
// results to zero, so callers should work at unit scale. An input that is not
// finite gives a result that is not finite.
type Table[T Float] struct {
	locator locator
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
	var p places[T]
	for from := 0; from < len(z); from += chunk {
		to := min(from+chunk, len(z))
		p.find(t.locator, z[from:to], t.perStep/float64(tau))
		t.values(x[from:to], &p, tau)
	}
}

// EvalSlope does what Eval does and returns Σ φ′(z/τ).
func (t *Table[T]) EvalSlope(x, z []T, tau T) float64 {
	mustMatch(len(x), len(z))
	var p places[T]
	sum := 0.0
	for from := 0; from < len(z); from += chunk {
		to := min(from+chunk, len(z))
		p.find(t.locator, z[from:to], t.perStep/float64(tau))
		t.values(x[from:to], &p, tau)
		sum += t.sumSlopes(&p, to-from)
	}
	return sum * t.perStep
}

// Backward adds r·d⁰…r·d³ to the moments of the cell of z/τ, and then
// multiplies r by φ′(z/τ). The moments must be on the table's grid.
func (t *Table[T]) Backward(r, z []T, tau T, m *Moments[T]) {
	mustMatch(len(r), len(z))
	mustMatch(m.size, len(t.cubics))
	var p places[T]
	for from := 0; from < len(z); from += chunk {
		to := min(from+chunk, len(z))
		p.find(t.locator, z[from:to], t.perStep/float64(tau))
		m.add(r[from:to], &p)
		t.scaleBySlopes(r[from:to], &p)
	}
}

func (t *Table[T]) values(x []T, p *places[T], tau T) {
	for i := valuesVector(t, x, p, tau); i < len(x); i++ {
		c, d := piece(t.cubics, p.cells[i]), p.d[i]
		x[i] = flush(tau * (c[0] + d*(c[1]+d*(c[2]+d*c[3]))))
	}
}

// sumSlopes returns the sum of the first n slopes, per step.
func (t *Table[T]) sumSlopes(p *places[T], n int) float64 {
	sum, done := sumSlopesVector(t, p, n)
	for i := done; i < n; i++ {
		sum += float64(slope(t.cubics, p.cells[i], p.d[i]))
	}
	return sum
}

func (t *Table[T]) scaleBySlopes(r []T, p *places[T]) {
	perStep := T(t.perStep)
	for i := scaleBySlopesVector(t, r, p); i < len(r); i++ {
		r[i] = flush(r[i] * (perStep * slope(t.cubics, p.cells[i], p.d[i])))
	}
}

func piece[T Float](table []T, offset uint32) *[4]T { return (*[4]T)(table[offset:]) }

var signs = [2]float64{1, -1}

// slope differentiates along u, which runs against d in the odd cells.
func slope[T Float](cubics []T, offset uint32, d T) T {
	c := (*[4]T)(cubics[offset:])
	return T(signs[offset>>2&1]) * (c[1] + d*(2*c[2]+3*d*c[3]))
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

func (m *Moments[T]) add(r []T, p *places[T]) {
	for i := momentsVector(m, r, p); i < len(r); i++ {
		sums, d := piece(m.sums[i%replicas*m.stride:], p.cells[i]), p.d[i]
		first := r[i] * d
		sums[0] += r[i]
		sums[1] += first
		sums[2] += first * d
		sums[3] += first * d * d
	}
}

// Drain sets dst, which has four elements a cell, to Σ r·d⁰…Σ r·d³ over the
// calls of Backward since the last Drain.
func (m *Moments[T]) Drain(dst []float64) {
	Convert(dst, m.total(), 1)
	clear(m.sums)
}

// total adds the other copies to the first, and returns that.
func (m *Moments[T]) total() []T {
	total := m.sums[:m.size]
	for from := m.size; from < len(m.sums); from += m.size {
		Axpby(total, 1, total, 1, m.sums[from:from+m.size])
	}
	return total
}
