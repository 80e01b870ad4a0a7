package kernel

// A tile is a vector kernel for a fixed number of rows and panels.
type tile struct {
	rows, panels int
	run          tileFunc
}

// A tileFunc sets dst to c + x·w over depth rows of w, where a nil c is zero.
// Strides are in bytes. It prefetches depth lines from ahead bytes past w.
type tileFunc func(dst, x, w, c *byte, depth, dstStride, xStride, panelStride, cStride, ahead int)

// Mul sets dst = x·w. The block dst must come from NewBlock and must not be x.
func Mul[T Float](dst, x Block[T], w *Packed[T]) { multiply(dst, x, w, Block[T]{}) }

// MulAdd sets dst = x·w + c. The blocks dst and c must come from NewBlock. They
// may be the same, but dst must not be x.
func MulAdd[T Float](dst, x Block[T], w *Packed[T], c Block[T]) {
	if c.Cols != w.cols || !c.holds(x.Rows, wholeLines[T](w.cols)) {
		panic(errShape)
	}
	multiply(dst, x, w, c)
}

// multiply starts each element from c, or from zero if c is empty, and adds its
// products in order of k. Since every tile does just that, the choice of tiles
// changes no bit of the result.
func multiply[T Float](dst, x Block[T], w *Packed[T], c Block[T]) {
	if x.Cols != w.rows || dst.Cols != w.cols || !x.holds(x.Rows, x.Cols) || !dst.holds(x.Rows, wholeLines[T](w.cols)) {
		panic(errShape)
	}
	if x.Rows == 0 {
		return
	}
	if &dst.Data[0] == &x.Data[0] {
		panic("kernel: a product cannot overwrite its input")
	}
	tiles := active.tiles64
	if single[T]() {
		tiles = active.tiles32
	}
	for first := 0; first < w.rows; first += w.slabRows {
		s := slab[T]{dst: dst, x: x, c: c, w: w.panel(first, 0), panels: w.panels, panelSize: w.panelSize,
			depth: min(w.slabRows, w.rows-first)}
		s.x.Data = x.Data[first:]
		if tiles == nil {
			s.portable()
		} else {
			s.tiled(tiles)
		}
		c = dst
	}
}

// A slab is the part of a product that depth rows of the packed matrix give.
type slab[T Float] struct {
	dst, x, c                Block[T]
	w                        []T
	depth, panels, panelSize int
}

// tiled covers the slab with tiles. It takes all rows through one group of
// panels before the next, so that the matrix is read from memory only once.
func (s *slab[T]) tiled(tiles []tile) {
	// Low tiles need more panels to keep the multipliers busy, so the last and
	// lowest tile decides how wide a group is.
	group := 0
	for row := 0; row < s.x.Rows; {
		t := fit(tiles, s.x.Rows-row, s.panels)
		group = max(group, t.panels)
		row += t.rows
	}
	for from := 0; from < s.panels; from += group {
		to := min(from+group, s.panels)
		calls := 0
		for row := 0; row < s.x.Rows; {
			height := fit(tiles, s.x.Rows-row, 1).rows
			for panel := from; panel < to; calls++ {
				t := fit(tiles, height, to-panel)
				// The calls of a group share the prefetching of the next.
				s.run(t, row, panel, to+min(calls, group-1))
				panel += t.panels
			}
			row += height
		}
	}
}

// fit returns the first tile within the given size. Tiles are listed highest
// first and then widest first, and every height has a tile of one panel.
func fit(tiles []tile, rows, panels int) *tile {
	i := 0
	for tiles[i].rows > rows || tiles[i].panels > panels {
		i++
	}
	return &tiles[i]
}

func (s *slab[T]) run(t *tile, row, panel, prefetch int) {
	col, size := panel*lanes[T](), sizeOf[T]()
	var c *byte
	if s.c.Data != nil {
		c = address(s.c.Data[row*s.c.Stride+col:])
	}
	t.run(address(s.dst.Data[row*s.dst.Stride+col:]), address(s.x.Data[row*s.x.Stride:]), address(s.w[panel*s.panelSize:]), c,
		s.depth, s.dst.Stride*size, s.x.Stride*size, s.panelSize*size, s.c.Stride*size, (prefetch-panel)*s.panelSize*size)
}

// portable works on eight columns at a time, whose sums fit in registers.
func (s *slab[T]) portable() {
	for col := 0; col < s.panels*lanes[T](); col += 8 {
		w := s.w[col/lanes[T]()*s.panelSize+col%lanes[T]():]
		for row := range s.x.Rows {
			var sums [8]T
			if s.c.Data != nil {
				sums = [8]T(s.c.Data[row*s.c.Stride+col:])
			}
			accumulate(&sums, s.x.Data[row*s.x.Stride:][:s.depth], w, lanes[T]())
			*(*[8]T)(s.dst.Data[row*s.dst.Stride+col:]) = sums
		}
	}
}

// accumulate adds Σₖ x[k]·w[k*step+j] to sums[j].
func accumulate[T Float](sums *[8]T, x, w []T, step int) {
	s0, s1, s2, s3, s4, s5, s6, s7 := sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]
	for k, v := range x {
		line := (*[8]T)(w[k*step : k*step+8])
		s0 += v * line[0]
		s1 += v * line[1]
		s2 += v * line[2]
		s3 += v * line[3]
		s4 += v * line[4]
		s5 += v * line[5]
		s6 += v * line[6]
		s7 += v * line[7]
	}
	*sums = [8]T{s0, s1, s2, s3, s4, s5, s6, s7}
}
