package fft

import "github.com/splista/splista/internal/kernel"

// columnsForward transforms strip s of the image, and leaves it transposed in middle.
func (w *gridWork[T]) columnsForward(s int, b *buffers[T]) {
	src, width := w.imageStrip(s)
	z := b.out
	w.down.forward(z, widen(src, width, w.down, b), b)
	data := *z.Data
	copy(data[w.rows*pointSize:], data[:pointSize]) // the opposite of frequency 0
	left, right := halves(b.spare)
	kernel.Untangle(left, right, z, z.Reversed(w.rows), w.split)
	tiles, middle := w.rowStrips(), w.middle.Shifted(s*pointSize*pointSize)
	clearPoints(left, w.kept, tiles*lanes)
	kernel.TransposeTiles(middle, left, w.step, lanes*left.Stride, tiles)
	if width.Im > 0 {
		kernel.TransposeTiles(middle.Shifted(lanes*pointSize), right, w.step, lanes*right.Stride, tiles)
	}
}

// columnsBackward is the transpose of columnsForward.
func (w *gridWork[T]) columnsBackward(s int, b *buffers[T]) {
	dst, width := w.imageStrip(s)
	z, other := w.down.input(b)
	left, right := halves(other)
	tiles, middle := w.rowStrips(), w.middle.Shifted(s*pointSize*pointSize)
	kernel.TransposeTiles(left, middle, lanes*left.Stride, w.step, tiles)
	if width.Im > 0 {
		kernel.TransposeTiles(right, middle.Shifted(lanes*pointSize), lanes*right.Stride, w.step, tiles)
	} else {
		kernel.CopyStrips(right, right, kernel.Whole, kernel.Width{}, w.kept)
	}
	for _, k := range [2]int{0, w.rows / 2} {
		if !paired(k, w.rows) { // a real image has no imaginary part here
			_, leftIm := left.Point(k)
			_, rightIm := right.Point(k)
			*leftIm, *rightIm = [lanes]T{}, [lanes]T{}
		}
	}
	// With these parts exchanged, Untangle is its own transpose.
	kernel.Untangle(z.Reversed(w.rows), z.Swapped(), right.Swapped(), left, w.join)
	if width == kernel.Whole {
		w.down.backward(dst, z, b)
	} else {
		w.down.backward(b.out, z, b)
		kernel.CopyStrips(dst, b.out, width, kernel.Whole, w.rows)
	}
}

// rowsForward takes strip s of middle to that of the coefficients.
func (w *gridWork[T]) rowsForward(s int, b *buffers[T]) {
	src := w.middle.Shifted(s * w.step)
	if w.folded {
		in, _ := w.across.input(b)
		kernel.MultiplyStrips(in, src, w.twiddles.Shifted(s*w.cols*pointSize), w.cols)
		src = in
	}
	if dst, width := w.spectrumStrip(s); width == kernel.Whole {
		w.across.forward(dst, src, b)
	} else {
		w.across.forward(b.out, src, b)
		kernel.CopyStrips(dst, b.out, width, kernel.Whole, w.cols)
	}
}

// rowsBackward is the transpose of rowsForward.
func (w *gridWork[T]) rowsBackward(s int, b *buffers[T]) {
	src, width := w.spectrumStrip(s)
	src, dst := widen(src, width, w.across, b), w.middle.Shifted(s*w.step)
	if w.folded {
		w.across.backward(b.out, src, b)
		kernel.MultiplyStrips(dst.Swapped(), b.out.Swapped(), w.twiddles.Shifted(s*w.cols*pointSize), w.cols)
	} else {
		w.across.backward(dst, src, b)
	}
	clearPoints(dst, w.cols, roundUp(w.cols, lanes)) // absent columns share a transform with real ones
}

// imageStrip returns pointSize columns, of which the left half serve as real
// parts and the right half as imaginary parts.
func (w *gridWork[T]) imageStrip(s int) (kernel.Strip[T], kernel.Width) {
	first := s * pointSize
	cols := min(pointSize, w.cols-first)
	return kernel.Strip[T]{Data: &w.x, Re: first, Im: first + lanes, Stride: w.cols}, kernel.Width{Re: min(cols, lanes), Im: max(cols-lanes, 0)}
}

func (w *gridWork[T]) spectrumStrip(s int) (kernel.Strip[T], kernel.Width) {
	first, used := s*lanes*w.cols, min(lanes, w.kept-s*lanes)
	return kernel.Strip[T]{Data: &w.c, Re: first, Im: len(w.c)/2 + first, Stride: used}, kernel.Width{Re: used, Im: used}
}

// widen returns a whole strip for l to transform: s, or a copy filled up with zeros.
func widen[T kernel.Float](s kernel.Strip[T], width kernel.Width, l *line[T], b *buffers[T]) kernel.Strip[T] {
	if width == kernel.Whole {
		return s
	}
	in, _ := l.input(b)
	kernel.CopyStrips(in, s, kernel.Whole, width, l.n)
	return in
}

// halves returns the even and the odd points of a buffer.
func halves[T kernel.Float](s kernel.Strip[T]) (even, odd kernel.Strip[T]) {
	s.Stride *= 2
	return s, s.Shifted(pointSize)
}
