package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/linop"
)

// windowShape is the x that an operator of any size is trained on, given the
// size of its kernel and of a typical example.
func windowShape(kernel linop.Shape, mode linop.Mode, example linop.Shape) linop.Shape {
	least, reaches := 48, 2 // the side of the result, and how many kernels it spans
	if example.Rows == 1 {
		least, reaches = 256, 4
	}
	side := func(kernel, most int) int {
		n := max(least, reaches*kernel)
		switch {
		case kernel > 1 && mode == linop.Open:
			n += kernel - 1
		case kernel > 1 && mode == linop.Circular: // near its edges a window wraps as no whole signal does
			n = fft.GoodSize(n + kernel/2)
		}
		return min(n, max(most, kernel))
	}
	return linop.Shape{Rows: side(kernel.Rows, example.Rows), Cols: side(kernel.Cols, example.Cols)}
}

// How many windows each job gets. More of them would only repeat small signals.

func (s windows) forValidation() int { return min(256, max(6, min(1<<17, 4*s.samples())/s.length())) }
func (s windows) forStatistics() int {
	return min(8192, max(16, min(1<<22, 32*s.samples())/s.length()))
}

// shapeForWholes is that of the windows that the operator takes.
func (p *Problem) shapeForWholes(s *signalSet) (linop.Shape, error) {
	example, o := typicalShape(s), p.Config.Operator
	switch fixed := p.fixedShape(); {
	case kindOf(o).matrix:
		return p.blockShape(cmp.Or(fixed.Len(), o.N), example)
	case fixed.Rows > 0:
		return fixed, nil
	case example.Rows == 1 && o.N > 0:
		return linop.Shape{Rows: 1, Cols: o.N}, nil
	}
	return windowShape(p.kernelShape(example), p.mode(example), example), nil
}

// blockShape is the x of a matrix with n columns, or with any number if n is 0.
func (p *Problem) blockShape(n int, example linop.Shape) (linop.Shape, error) {
	const defaultLength, defaultSide, largestWhole = 256, 32, 64 * 64
	side := int(math.Sqrt(float64(n)))
	switch {
	case p.Config.Signals.Shape.Rows > 0:
		return p.Config.Signals.Shape, nil
	case example.Rows == 1:
		return linop.Shape{Rows: 1, Cols: cmp.Or(n, min(defaultLength, example.Cols))}, nil
	case n == example.Len() || n == 0 && example.Len() <= largestWhole:
		return example, nil
	case side*side == n:
		side = cmp.Or(side, defaultSide)
		return linop.Shape{Rows: side, Cols: side}, nil
	}
	return linop.Shape{}, fault.Inputf("the matrix takes %d samples, which is no square block of an image: give the block's size as signals.shape", n)
}

// typicalShape is the median size of what a split will leave of the signals. It is
// the least for one or two, and for recorded pairs, which cannot be mirrored.
func typicalShape(s *signalSet) linop.Shape {
	var heights, widths []int
	for _, channels := range s.wholes {
		size := channels[0].Shape
		if len(s.wholes) < fewestWholes {
			size = stretch(size, 1)
		}
		heights, widths = append(heights, size.Rows), append(widths, size.Cols)
	}
	slices.Sort(heights)
	slices.Sort(widths)
	i := len(heights) / 2
	if s.recorded || len(s.wholes) < fewestWholes {
		i = 0
	}
	return linop.Shape{Rows: heights[i], Cols: widths[i]}
}
