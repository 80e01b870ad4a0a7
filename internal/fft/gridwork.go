package fft

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

// wideSamples is the size from which more cores repay the time to wake them.
const wideSamples = 1 << 17

// gridWork runs a grid one strip at a time, so that each stays in the cache.
// A strip of the image is pointSize columns, of which the left half serve as
// real parts and the right half as imaginary parts.
type gridWork[T kernel.Float] struct {
	*grid[T]
	wide    bool
	middle  []T           // between the two directions: by strip, column and lane
	step    int           // from one strip of middle to the next
	buffers []*buffers[T] // for each worker
}

func (g *grid[T]) newTransformer(wide bool) transformer[T] {
	w := &gridWork[T]{grid: g, wide: wide && g.rows*g.cols >= wideSamples, step: roundUp(g.cols, pointSize) * pointSize}
	w.middle = zeros[T](g.rowStrips() * w.step)
	w.hire(1)
	return w
}

func (w *gridWork[T]) hire(workers int) {
	for len(w.buffers) < workers {
		w.buffers = append(w.buffers, newBuffers[T](max(w.down.room(), w.across.room(), 2*lanes*w.rowStrips())))
	}
}

// A pass is one of the two halves of a transform. It is no function value,
// because one that is generic would be allocated at every call.
type pass int

const (
	columnsForward pass = iota
	rowsForward
	rowsBackward
	columnsBackward
)

func (w *gridWork[T]) forward(c, x []T) {
	w.run(columnsForward, x, w.columnStrips())
	w.run(rowsForward, c, w.rowStrips())
}

func (w *gridWork[T]) inverse(x, c []T) {
	w.run(rowsBackward, c, w.rowStrips())
	w.run(columnsBackward, x, w.columnStrips())
}

func (w *gridWork[T]) run(p pass, data []T, strips int) {
	if !w.wide {
		w.runStrips(p, data, 0, strips, w.buffers[0])
		return
	}
	w.hire(parallel.Workers())
	// Neighbouring strips share cache lines, so a worker takes a run of them.
	parallel.Ranges(strips, 1+strips/(4*len(w.buffers)), func(worker, from, to int) {
		w.runStrips(p, data, from, to, w.buffers[worker])
	})
}

func (w *gridWork[T]) runStrips(p pass, data []T, from, to int, b *buffers[T]) {
	for s := from; s < to; s++ {
		switch p {
		case columnsForward:
			w.columnsForward(data, s, b)
		case rowsForward:
			w.rowsForward(data, s, b)
		case rowsBackward:
			w.rowsBackward(data, s, b)
		case columnsBackward:
			w.columnsBackward(data, s, b)
		}
	}
}

func (w *gridWork[T]) columnsForward(x []T, s int, b *buffers[T]) {
	src, re, im := w.imageStrip(x, s)
	if im < lanes {
		in, _ := w.down.input(b)
		gather(in, src, w.rows, re, im)
		src = in
	}
	z := b.out
	w.down.forward(z, src, b)
	copy(z.Data[w.rows*pointSize:], z.Data[:pointSize]) // the opposite of frequency 0
	left, right := halves(b.spare)
	kernel.Untangle(left, right, z, z.Reversed(w.rows), w.split)
	clear(left.Data[w.kept*left.Stride : w.rowStrips()*lanes*left.Stride])
	middle := dense(w.middle[s*pointSize*pointSize:])
	kernel.TransposeTiles(middle, left, w.step, lanes*left.Stride, w.rowStrips())
	if im > 0 {
		kernel.TransposeTiles(middle.Shifted(lanes*pointSize), right, w.step, lanes*right.Stride, w.rowStrips())
	}
}

func (w *gridWork[T]) columnsBackward(x []T, s int, b *buffers[T]) {
	z, other := w.down.input(b)
	left, right := halves(other)
	middle := dense(w.middle[s*pointSize*pointSize:])
	kernel.TransposeTiles(left, middle, lanes*left.Stride, w.step, w.rowStrips())
	kernel.TransposeTiles(right, middle.Shifted(lanes*pointSize), lanes*right.Stride, w.step, w.rowStrips())
	for _, k := range [2]int{0, w.rows / 2} {
		if !paired(k, w.rows) { // a real image has no imaginary part here
			_, leftIm := left.Point(k)
			_, rightIm := right.Point(k)
			*leftIm, *rightIm = [lanes]T{}, [lanes]T{}
		}
	}
	// With these parts exchanged, Untangle is its own transpose.
	kernel.Untangle(z.Reversed(w.rows), z.Swapped(), right.Swapped(), left, w.join)
	if dst, re, im := w.imageStrip(x, s); im == lanes {
		w.down.backward(dst, z, b)
	} else {
		w.down.backward(b.out, z, b)
		scatter(dst, b.out, w.rows, re, im)
	}
}

func (w *gridWork[T]) rowsForward(c []T, s int, b *buffers[T]) {
	src := dense(w.middle[s*w.step:])
	if w.twiddles != nil {
		in, _ := w.across.input(b)
		kernel.MultiplyStrips(in, src, dense(w.twiddles[s*w.cols*pointSize:]), w.cols)
		src = in
	}
	if dst := w.spectrumStrip(c, s); dst.Stride == lanes {
		w.across.forward(dst, src, b)
	} else {
		w.across.forward(b.out, src, b)
		scatter(dst, b.out, w.cols, dst.Stride, dst.Stride)
	}
}

func (w *gridWork[T]) rowsBackward(c []T, s int, b *buffers[T]) {
	src, dst := w.spectrumStrip(c, s), dense(w.middle[s*w.step:][:w.step])
	if src.Stride < lanes {
		in, _ := w.across.input(b)
		gather(in, src, w.cols, src.Stride, src.Stride)
		src = in
	}
	if w.twiddles == nil {
		w.across.backward(dst, src, b)
	} else {
		w.across.backward(b.out, src, b)
		kernel.MultiplyStrips(dst.Swapped(), b.out.Swapped(), dense(w.twiddles[s*w.cols*pointSize:]), w.cols)
	}
	clear(dst.Data[w.cols*pointSize:]) // absent columns share a transform with real ones
}

// imageStrip also returns how many lanes of each part lie within the image.
func (g *grid[T]) imageStrip(x []T, s int) (strip kernel.Strip[T], re, im int) {
	first := s * pointSize
	width := min(pointSize, g.cols-first)
	return kernel.Strip[T]{Data: x, Re: first, Im: first + lanes, Stride: g.cols}, min(width, lanes), max(width-lanes, 0)
}

// spectrumStrip returns a strip whose stride is the number of its lanes in use.
func (g *grid[T]) spectrumStrip(c []T, s int) kernel.Strip[T] {
	first := s * lanes * g.cols
	return kernel.Strip[T]{Data: c, Re: first, Im: len(c)/2 + first, Stride: min(lanes, g.kept-s*lanes)}
}

// halves returns the even and the odd points of a buffer.
func halves[T kernel.Float](s kernel.Strip[T]) (even, odd kernel.Strip[T]) {
	s.Stride *= 2
	return s, s.Shifted(pointSize)
}

// gather copies n points of a strip that has only re real and im imaginary
// lanes, and fills the others with zeros.
func gather[T kernel.Float](dst, narrow kernel.Strip[T], n, re, im int) {
	kernel.CopyNarrow(part(dst, dst.Re, n, lanes), part(narrow, narrow.Re, n, re))
	kernel.CopyNarrow(part(dst, dst.Im, n, lanes), part(narrow, narrow.Im, n, im))
}

// scatter is the transpose of gather.
func scatter[T kernel.Float](narrow, src kernel.Strip[T], n, re, im int) {
	kernel.CopyNarrow(part(narrow, narrow.Re, n, re), part(src, src.Re, n, lanes))
	kernel.CopyNarrow(part(narrow, narrow.Im, n, im), part(src, src.Im, n, lanes))
}

// part returns the real or the imaginary parts of a strip as a block.
func part[T kernel.Float](s kernel.Strip[T], start, n, width int) kernel.Block[T] {
	if width == 0 { // start may lie past the end
		return kernel.Block[T]{Rows: n, Data: s.Data}
	}
	return kernel.Block[T]{Rows: n, Cols: width, Stride: s.Stride, Data: s.Data[start:]}
}
