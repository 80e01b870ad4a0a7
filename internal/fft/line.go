package fft

import "github.com/splista/splista/internal/kernel"

// pointSize is the number of real values in a point of a strip.
const pointSize = 2 * lanes

// line is the unnormalized DFT of one length, on each lane of a strip.
type line[T kernel.Float] struct {
	n      int
	stages []*kernel.Stage[T]

	// If n has a large prime factor, the stages are those of the chirp's size.
	chirp    *chirp[T]
	response kernel.Strip[T]
}

func newLine[T kernel.Float](n int) *line[T] {
	list, ok := radices(n)
	if !ok {
		return newChirpLine[T](n)
	}
	l, run := &line[T]{n: n}, 1
	for _, radix := range list {
		l.stages = append(l.stages, kernel.NewStage[T](n, radix, run))
		run *= radix
	}
	return l
}

// room returns the number of points that each buffer must hold.
func (l *line[T]) room() int {
	if l.chirp != nil {
		return l.chirp.size
	}
	return l.n
}

// buffers are the two strips between which the stages go back and forth. A
// transform may end in out, and may start in the one that line.input names.
type buffers[T kernel.Float] struct{ spare, out kernel.Strip[T] }

func newBuffers[T kernel.Float](points int) *buffers[T] {
	return &buffers[T]{newStrip[T](points), newStrip[T](points)}
}

// newStrip returns zeroed points that follow each other.
func newStrip[T kernel.Float](points int) kernel.Strip[T] {
	data := zeros[T](points * pointSize)
	return kernel.Strip[T]{Data: &data, Im: lanes, Stride: pointSize}
}

// clearPoints zeroes the points from to to−1 of a strip that newStrip made.
func clearPoints[T kernel.Float](s kernel.Strip[T], from, to int) {
	clear((*s.Data)[s.Re+from*s.Stride : s.Re+to*s.Stride])
}

// input returns the buffer that the first stage does not write, and the other.
func (l *line[T]) input(b *buffers[T]) (in, other kernel.Strip[T]) {
	if len(l.stages)%2 == 1 || l.n == 1 {
		return b.spare, b.out
	}
	return b.out, b.spare
}

// forward sets dst to the DFT of src.
func (l *line[T]) forward(dst, src kernel.Strip[T], b *buffers[T]) {
	switch {
	case l.chirp != nil:
		l.forwardByChirp(dst, src, b)
	case l.n == 1:
		kernel.CopyStrips(dst, src, kernel.Whole, kernel.Whole, 1)
	default:
		l.runStages(dst, src, b)
	}
}

// backward is the adjoint of forward.
func (l *line[T]) backward(dst, src kernel.Strip[T], b *buffers[T]) {
	l.forward(dst.Swapped(), src.Swapped(), b)
}

func (l *line[T]) runStages(dst, src kernel.Strip[T], b *buffers[T]) {
	after, next := l.input(b)
	last := len(l.stages) - 1
	for _, stage := range l.stages[:last] {
		stage.Apply(next, src)
		src, next, after = next, after, next
	}
	l.stages[last].Apply(dst, src)
}
