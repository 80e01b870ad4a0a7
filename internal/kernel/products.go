package kernel

// A mixFunc is products.mix for a fixed number of rows. Strides are in bytes.
type mixFunc func(dst, src, w, mask *byte, offsets *int, terms, n, dstStride, wStride int)

// An outerFunc is products.outer for a fixed number of offsets.
type outerFunc func(sums, a, b *byte, offsets *int, n, groups, aStride, sumsStride int)

// The outer product takes rows in groups, and leaves a slot of partial sums for
// each group and offset. Element i of a slot belongs to row i mod outerRows.
const outerRows, outerSlot = 4, 16

func outerGroups(rows int) int { return (rows + outerRows - 1) / outerRows }

// products multiplies by shifted copies of a signal. A path without kernels that
// read them in place packs them for its matrix kernel, in this scratch space.
type products[T Float] struct{ packed, result []T }

// mix computes Σₜ w[i][t]·src[offsets[t]+p] for each row i of w and each p below
// n, a multiple of tileRun. With a mask it sets dst[i·stride+p] to mask[p] times
// that; without, it adds it.
func (s *products[T]) mix(dst []T, stride int, w Block[T], src []T, offsets []int, mask []T, n int) {
	if kernels := active.mix32; kernels != nil && single[T]() {
		_, _ = dst[(w.Rows-1)*stride+n-1], src[offsets[len(offsets)-1]+n-1]
		for i := 0; i < w.Rows; {
			rows := evenPart(w.Rows-i, len(kernels))
			kernels[rows-1](address(dst[i*stride:]), address(src), address(w.Row(i)), address(mask),
				&offsets[0], len(offsets), n, stride*sizeOf[T](), w.Stride*sizeOf[T]())
			i += rows
		}
		return
	}
	shifted, sums := s.prepare(w.Rows, len(offsets), n)
	for panel := range shifted.panels {
		lines := shifted.panel(0, panel)
		for t, offset := range offsets {
			copy(lines[t*lanes[T]():][:lanes[T]()], src[offset+panel*lanes[T]():])
		}
	}
	Mul(sums, w, &shifted)
	for i := range w.Rows {
		if row := dst[i*stride:][:n]; mask == nil {
			Axpby(row, 1, row, 1, sums.Row(i))
		} else {
			Times(row, sums.Row(i), mask[:n])
		}
	}
}

// outer adds Σₚ a[k][p]·b[offsets[j]+p], over p below n, to the partial sums of
// row k and offset j.
func (s *products[T]) outer(sums, a Block[T], b []T, offsets []int, n int) {
	if kernels := active.outer32; kernels != nil && single[T]() {
		_ = b[offsets[len(offsets)-1]+n-1]
		for j := 0; j < len(offsets); {
			taps := evenPart(len(offsets)-j, len(kernels))
			kernels[taps-1](address(sums.Data[j*outerSlot:]), address(a.Data), address(b),
				&offsets[j], n, sums.Rows, a.Stride*sizeOf[T](), sums.Stride*sizeOf[T]())
			j += taps
		}
		return
	}
	shifted, product := s.prepare(a.Rows, n, len(offsets))
	for j, offset := range offsets {
		column := shifted.panel(0, j/lanes[T]())[j%lanes[T]():]
		for p, v := range b[offset:][:n] {
			column[p*lanes[T]()] = v
		}
	}
	a.Cols = n
	Mul(product, a, &shifted)
	for k := range a.Rows {
		slots := sums.Row(k / outerRows)[k%outerRows:]
		for j, v := range product.Row(k) {
			slots[j*outerSlot] += v
		}
	}
}

// drainOuter totals the partial sums of outer into dst, and clears them.
func drainOuter[T Float](dst, sums Block[T]) {
	for k := range dst.Rows {
		slots, row := sums.Row(k / outerRows)[k%outerRows:], dst.Row(k)
		for j := range row {
			s := slots[j*outerSlot:][:3*outerRows+1]
			row[j] = s[0] + s[outerRows] + (s[2*outerRows] + s[3*outerRows])
		}
	}
	clear(sums.Data)
}

// prepare returns room for a depth×cols matrix and for rows of a product with it.
func (s *products[T]) prepare(rows, depth, cols int) (Packed[T], Block[T]) {
	width := wholeLines[T](cols)
	p := Packed[T]{rows: depth, cols: cols, slabRows: depth, panels: width / lanes[T](), panelSize: (depth | 1) * lanes[T]()}
	if len(s.packed) < p.panels*p.panelSize {
		s.packed = aligned[T](p.panels * p.panelSize)
	}
	if len(s.result) < rows*width {
		s.result = aligned[T](rows * width)
	}
	p.data = s.packed
	return p, Block[T]{Rows: rows, Cols: cols, Stride: width, Data: s.result}
}

// evenPart returns the first of the fewest near-equal parts of n that are at most limit.
func evenPart(n, limit int) int {
	parts := (n + limit - 1) / limit
	return (n + parts - 1) / parts
}
