package fft

import (
	"math"

	"github.com/splista/splista/internal/kernel"
)

// grid is the method for an image: a DFT down the columns, of which a real
// image needs the frequencies 0 to rows/2, and then one along each of those.
// The result stays transposed, in strips: first by vertical frequency, lanes at
// a time, then by horizontal frequency, then by lane. The last may be narrow.
//
// A signal that is folded into rows takes the same steps, with twiddle factors
// between them. Bin (k, j) is then its frequency k + rows·j.
type grid[T kernel.Float] struct {
	rows, cols   int
	kept         int // vertical frequencies
	down, across *line[T]
	split, join  []T // the weights of each vertical frequency, forward and back
	folded       bool
	twiddles     kernel.Strip[T] // if folded: by strip, column and lane
}

func newGrid[T kernel.Float](rows, cols int, folded bool) *grid[T] {
	g := &grid[T]{rows: rows, cols: cols, folded: folded, kept: rows/2 + 1, down: newLine[T](rows), across: newLine[T](cols)}
	unit := 1 / math.Sqrt(float64(rows)*float64(cols))
	for k := range g.kept {
		split, join := unit/2, unit
		if paired(k, rows) {
			split, join = unit/math.Sqrt2, unit/math.Sqrt2
		}
		g.split, g.join = append(g.split, T(split)), append(g.join, T(join))
	}
	if folded {
		g.fillTwiddles()
	}
	return g
}

// paired reports whether frequency k of n differs from its opposite.
func paired(k, n int) bool { return k > 0 && 2*k != n }

// fillTwiddles takes each factor as a product of two, since sines are slow.
func (g *grid[T]) fillTwiddles() {
	g.twiddles = newStrip[T](g.rowStrips() * g.cols)
	for c := range g.cols {
		var fine [lanes]complex128
		for l := range fine {
			fine[l] = root(int64(c*l), g.rows*g.cols)
		}
		for s := range g.rowStrips() {
			coarse := root(int64(c*s*lanes), g.rows*g.cols)
			re, im := g.twiddles.Point(s*g.cols + c)
			for l, w := range fine {
				re[l], im[l] = T(real(coarse*w)), T(imag(coarse*w))
			}
		}
	}
}

func (g *grid[T]) columnStrips() int { return (g.cols + pointSize - 1) / pointSize }

func (g *grid[T]) rowStrips() int { return (g.kept + lanes - 1) / lanes }

func (g *grid[T]) binCount() int { return g.kept * g.cols }

func (g *grid[T]) bins(yield func(int, Bin) bool) {
	vertical, horizontal := g.cols, 1
	if g.folded {
		vertical, horizontal = 1, g.rows
	}
	i := 0
	for first := 0; first < g.kept; first += lanes {
		for j := range g.cols {
			for k := first; k < min(first+lanes, g.kept); k++ {
				if !yield(i, Bin{k*vertical + j*horizontal, paired(k, g.rows)}) {
					return
				}
				i++
			}
		}
	}
}
