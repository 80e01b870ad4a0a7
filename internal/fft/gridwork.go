package fft

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

// wideSamples is the size from which more cores repay the time to wake them.
const wideSamples = 1 << 17

// gridWork runs a grid one strip at a time, so that each stays in the cache.
type gridWork[T kernel.Float] struct {
	*grid[T]
	wide    bool
	x, c    []T             // the image and the coefficients, during a transform
	middle  kernel.Strip[T] // between the two directions: by strip, column and lane
	step    int             // from one strip of middle to the next
	buffers []*buffers[T]   // for each worker
}

func (g *grid[T]) newTransformer(wide bool) transformer[T] {
	points := roundUp(g.cols, pointSize)
	w := &gridWork[T]{grid: g, wide: wide && g.rows*g.cols >= wideSamples, middle: newStrip[T](g.rowStrips() * points), step: points * pointSize}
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
	w.x, w.c = x, c
	w.run(columnsForward, w.columnStrips())
	w.run(rowsForward, w.rowStrips())
	w.x, w.c = nil, nil
}

func (w *gridWork[T]) inverse(x, c []T) {
	w.x, w.c = x, c
	w.run(rowsBackward, w.rowStrips())
	w.run(columnsBackward, w.columnStrips())
	w.x, w.c = nil, nil
}

func (w *gridWork[T]) run(p pass, strips int) {
	if !w.wide {
		w.runStrips(p, 0, strips, w.buffers[0])
		return
	}
	w.hire(parallel.Workers())
	// Neighbouring strips share cache lines, so a worker takes a run of them.
	parallel.Burst(strips, 1+strips/(4*len(w.buffers)), func(worker, from, to int) {
		w.runStrips(p, from, to, w.buffers[worker])
	})
}

func (w *gridWork[T]) runStrips(p pass, from, to int, b *buffers[T]) {
	for s := from; s < to; s++ {
		switch p {
		case columnsForward:
			w.columnsForward(s, b)
		case rowsForward:
			w.rowsForward(s, b)
		case rowsBackward:
			w.rowsBackward(s, b)
		case columnsBackward:
			w.columnsBackward(s, b)
		}
	}
}
