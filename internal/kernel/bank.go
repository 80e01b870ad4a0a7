package kernel

// A Bank is the map from a signal r to Σₖ Sₖᵀ ψₖ(Aₖ r), where Aₖ and Sₖ correlate
// with short filters and each ψₖ is an odd piecewise cubic. It is the costly part
// of a filters network.
//
// Apart from the setters, it is read-only and goroutines can share it.
type Bank[T Float] struct {
	window              Window
	analysis, synthesis filters[T]
	grid                Grid
	tables              []*Table[T]
	// powers holds p₀…p₃ of the positive cells as four lines for each filter. It
	// is nil unless the grid is one that permutes can look up.
	powers []T
}

// Window is the shape of a bank's filters. Their taps run row by row.
type Window struct{ Rows, Cols int }

// MaxWindowLength is the most taps in a window of one row.
const MaxWindowLength = 128

// Taps returns the number of taps.
func (w Window) Taps() int { return w.Rows * w.Cols }

// folded returns the rectangle as which the transposed product takes the taps.
// That product keeps a row of sums for each row of taps, so a single row is cut
// into several.
func (w Window) folded() Window {
	if w.Rows > 1 {
		return w
	}
	rows := min(w.Cols, 4*(1+(w.Cols-1)/64))
	return Window{rows, (w.Cols + rows - 1) / rows}
}

// filters holds a bank's taps in the order of each product.
type filters[T Float] struct {
	direct     Block[T] // a row for each filter
	transposed Block[T] // a row for each row of the folded window, filter after filter
}

// NewBank returns a bank of zeros. Its cubics lie on the grid, with the filters'
// responses measured in steps of it.
func NewBank[T Float](count int, w Window, g Grid) *Bank[T] {
	g.Step = 1
	folded := w.folded()
	empty := func() filters[T] {
		return filters[T]{NewBlock[T](count, w.Taps()), NewBlock[T](folded.Rows, count*folded.Cols)}
	}
	b := &Bank[T]{window: w, analysis: empty(), synthesis: empty(), grid: g}
	for range count {
		b.tables = append(b.tables, NewTable[T](g))
	}
	if single[T]() && g.PerOctave == 2 && g.Count == lanes[T]()-1 {
		b.powers = aligned[T](count * 4 * lanes[T]())
	}
	return b
}

// SetFilter makes filter k of A and of S multiples of the same taps.
func (b *Bank[T]) SetFilter(k int, taps []T, analysis, synthesis T) {
	cols := b.window.folded().Cols
	b.analysis.set(k, taps, analysis, cols)
	b.synthesis.set(k, taps, synthesis, cols)
}

func (f filters[T]) set(k int, taps []T, scale T, cols int) {
	scaled := f.direct.Row(k)
	Axpby(scaled, scale, taps, 0, taps)
	for row := 0; len(scaled) > 0; row++ {
		scaled = scaled[copy(f.transposed.Row(row)[k*cols:][:cols], scaled):]
	}
}

// Filter returns filter k of A and of S, which must not be changed.
func (b *Bank[T]) Filter(k int) (analysis, synthesis []T) {
	return b.analysis.direct.Row(k), b.synthesis.direct.Row(k)
}

// SetCubics sets ψₖ, which must be odd, from a table as Table.Set takes it.
func (b *Bank[T]) SetCubics(k int, cubics []T) {
	mustMatch(len(cubics), len(b.tables[k].cubics))
	copy(b.tables[k].cubics, cubics)
	if b.powers == nil {
		return
	}
	powers := b.powers[k*4*lanes[T]():]
	for j := range b.grid.Count + 1 {
		for p, v := range cubics[8*j:][:4] {
			powers[p*lanes[T]()+j] = v
		}
	}
}

// shrink replaces the first n elements of each filter's row of c by ψ of them.
func (b *Bank[T]) shrink(c Block[T], n int) {
	if shrinkVector(b, c, n) {
		return
	}
	for k, t := range b.tables {
		t.Eval(c.Row(k)[:n], c.Row(k)[:n], 1)
	}
}

// shrinkBackward is shrink, together with Table.Backward on the rows of r.
func (b *Bank[T]) shrinkBackward(c, r Block[T], n int, g *BankGradient[T]) {
	if shrinkBackwardVector(b, c, r, n, g) {
		return
	}
	var p places[T]
	for k, t := range b.tables {
		for from := 0; from < n; from += chunk {
			to := min(from+chunk, n)
			p.find(t.locator, c.Row(k)[from:to], 1)
			g.moments[k].add(r.Row(k)[from:to], &p)
			t.scaleBySlopes(r.Row(k)[from:to], &p)
			t.values(c.Row(k)[from:to], &p, 1)
		}
	}
}

// BankGradient collects the gradient by a Bank's parameters. Each goroutine
// needs its own.
type BankGradient[T Float] struct {
	analysis, synthesis Block[T] // partial sums, as outer leaves them
	moments             []*Moments[T]
	scratch             []T // the cell and the four terms of each response of a strip
}

// NewGradient returns a zeroed gradient for banks of the size of b.
func (b *Bank[T]) NewGradient() *BankGradient[T] {
	count := len(b.tables)
	sums := func() Block[T] { return NewBlock[T](outerGroups(count), b.window.Taps()*outerSlot) }
	g := &BankGradient[T]{analysis: sums(), synthesis: sums(), scratch: aligned[T](5 * strip)}
	// One array, so that the vector form can step from filter to filter.
	size := 4 * b.grid.cells()
	all := aligned[T](count * replicas * size)
	for k := range count {
		g.moments = append(g.moments, &Moments[T]{size: size, stride: size, sums: all[k*replicas*size:][:replicas*size]})
	}
	return g
}

// Drain sets row k of each block to the gradient by filter k of A, by that of
// S, and by the cubics of ψₖ. It then starts again from zero.
func (g *BankGradient[T]) Drain(analysis, synthesis, cubics Block[T]) {
	drainOuter(analysis, g.analysis)
	drainOuter(synthesis, g.synthesis)
	for k, m := range g.moments {
		copy(cubics.Row(k), m.total())
		clear(m.sums)
	}
}
