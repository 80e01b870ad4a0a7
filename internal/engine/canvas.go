package engine

import (
	"iter"

	"github.com/splista/splista/internal/kernel"
)

// A canvas holds a signal with its edges reflected into the margins, the edge
// sample included. For an even window the margin after is the longer one.
type canvas[T kernel.Float] struct {
	kernel.Canvas
	data []T
}

func newCanvas[T kernel.Float](c kernel.Canvas) canvas[T] {
	return canvas[T]{c, kernel.NewBlock[T](1, c.Len()).Row(0)}
}

// dilated returns the canvas for a dilation no greater than its own, in the same memory.
func (c canvas[T]) dilated(dilation int) canvas[T] {
	c.Dilation = dilation
	return canvas[T]{c.Canvas, c.data[:c.Len()]}
}

// clearEnd clears what sweeps touch beyond the last row.
func (c canvas[T]) clearEnd() { clear(c.data[(c.Rows+c.Span().Rows-1)*c.Stride():]) }

func (c canvas[T]) corner() (top, left int) { return (c.Span().Rows - 1) / 2, (c.Span().Cols - 1) / 2 }

// row returns a row with its margins, where the signal's first is row 0.
func (c canvas[T]) row(i int) []T {
	top, _ := c.corner()
	return c.data[(top+i)*c.Stride():][:c.Stride()]
}

// inside calls work on each stretch of x together with its place on the canvas.
func (c canvas[T]) inside(wide spread, x []T, work func(x, place []T)) {
	_, left := c.corner()
	wide.each(len(x), grain, func(_, from, to int) {
		for row, col := from/c.Cols, from%c.Cols; from < to; row, col = row+1, 0 {
			n := min(to-from, c.Cols-col)
			work(x[from:from+n], c.row(row)[left+col:][:n])
			from += n
		}
	})
}

// margins yields each index outside 0…n−1 that a window reaches, with the index
// that it reflects.
func margins(n, window int) iter.Seq2[int, int] {
	return func(yield func(outside, inside int) bool) {
		for k := range window - 1 {
			outside := k - (window-1)/2
			if outside >= 0 {
				outside += n
			}
			inside := (outside%(2*n) + 2*n) % (2 * n)
			if !yield(outside, min(inside, 2*n-1-inside)) {
				return
			}
		}
	}
}

// fill draws x on the canvas.
func (c canvas[T]) fill(wide spread, x []T) {
	c.inside(wide, x, func(x, place []T) { copy(place, x) })
	top, left := c.corner()
	first, stride := top*c.Stride()+left, c.Stride()
	for outside, inside := range margins(c.Cols, c.Span().Cols) {
		for at := first; at < first+c.Rows*stride; at += stride {
			c.data[at+outside] = c.data[at+inside]
		}
	}
	for outside, inside := range margins(c.Rows, c.Span().Rows) {
		copy(c.row(outside), c.row(inside))
	}
	c.clearEnd()
}

// drain adds the transpose of fill to x, and leaves the canvas blank.
func (c canvas[T]) drain(wide spread, x []T) {
	for outside, inside := range margins(c.Rows, c.Span().Rows) {
		kernel.Axpby(c.row(inside), 1, c.row(inside), 1, c.row(outside))
		clear(c.row(outside))
	}
	top, left := c.corner()
	first, stride := top*c.Stride()+left, c.Stride()
	for outside, inside := range margins(c.Cols, c.Span().Cols) {
		for at := first; at < first+c.Rows*stride; at += stride {
			c.data[at+inside] += c.data[at+outside]
			c.data[at+outside] = 0
		}
	}
	c.inside(wide, x, func(x, place []T) {
		kernel.Axpby(x, 1, x, 1, place)
		clear(place)
	})
	c.clearEnd()
}
