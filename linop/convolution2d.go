package linop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
)

type convolution2D struct {
	holder //nolint:unused // package ability finds it

	filter           *ability.Filter
	mode             Mode
	forward, adjoint *imageFilter
}

// NewConvolution2D returns the convolution of images of the given shape with a
// copy of the kernel h. If both have one row, that is NewConvolution. It fails if
// h is empty or not finite, or the shape or the mode is invalid.
func NewConvolution2D(h mat.Matrix, shape Shape, mode Mode) (Operator, error) {
	var size Shape
	var taps []float64
	if size.Rows, size.Cols = h.Dims(); size.Len() > 0 {
		taps = mat.DenseCopyOf(h).RawMatrix().Data
	}
	if err := checkKernel(taps); err != nil {
		return nil, err
	}
	if err := shape.check(); err != nil {
		return nil, err
	}
	if size.Rows == 1 && shape.Rows == 1 {
		return asOperator(NewConvolution(taps, shape.Cols, mode))
	}
	f, err := mode.filter(taps, size, shape)
	if err != nil {
		return nil, err
	}
	c := &convolution2D{filter: f, mode: mode}
	c.forward = newImageFilter(reversed(taps), size, f.X, f.Y, Shape{size.Rows - 1 - f.Skip.Rows, size.Cols - 1 - f.Skip.Cols}, f.Circular)
	c.adjoint = newImageFilter(taps, size, f.Y, f.X, f.Skip, f.Circular)

	can := filterAbilities(f, mode)
	can.Resize, can.SquaredNorm = c.resize, c.squaredNorm
	if !f.Circular {
		can.ColumnNorms = c.columnNorms
	}
	return ability.Declare(c, can), nil
}

func (c *convolution2D) resize(s ability.Shape) (ability.Operator, error) {
	if s.Rows == 1 {
		return nil, fault.Inputf("the operator blurs images, not 1-D signals of length %d", s.Cols)
	}
	return NewConvolution2D(ability.Of(c).Saved.Kernel, s, c.mode)
}

func (c *convolution2D) Dims() (m, n int) { return Shape(c.filter.Y).Len(), Shape(c.filter.X).Len() }

func (c *convolution2D) Apply(dst, x []float64) {
	checkLengths(c, x, dst)
	c.forward.apply(dst, x)
}

func (c *convolution2D) Adjoint(dst, y []float64) {
	checkLengths(c, dst, y)
	c.adjoint.apply(dst, y)
}

// columnNorms sums, for each pixel, the squares of the taps that take it into y.
// Away from the edges those are the same as for its neighbour.
func (c *convolution2D) columnNorms() []float64 {
	f := c.filter
	reach := func(j, y, skip, taps int) [2]int { return [2]int{max(0, skip-j), min(taps, y+skip-j)} }
	norms, squares := make([]float64, Shape(f.X).Len()), make([]float64, f.Size.Cols)
	var lastDown [2]int
	for r := range f.X.Rows {
		if down := reach(r, f.Y.Rows, f.Skip.Rows, f.Size.Rows); down != lastDown {
			clear(squares)
			for k, tap := range f.Taps[down[0]*f.Size.Cols : down[1]*f.Size.Cols] {
				squares[k%f.Size.Cols] += tap * tap
			}
			lastDown = down
		}
		var lastAcross [2]int
		var norm float64
		for j := range f.X.Cols {
			if across := reach(j, f.Y.Cols, f.Skip.Cols, f.Size.Cols); across != lastAcross {
				lastAcross, norm = across, math.Sqrt(kernel.Sum(squares[across[0]:across[1]]))
			}
			norms[r*f.X.Cols+j] = norm
		}
	}
	return norms
}

// squaredNorm uses the peak of the frequency response on a torus of which H is a
// part. That is close to the norm once the image is much larger than the kernel.
func (c *convolution2D) squaredNorm() float64 {
	f := c.filter
	sum := floats.Norm(f.Taps, 1)
	bound := sum * sum
	if floats.Min(f.Taps) < 0 {
		torus := f.Torus()
		bound = slices.Max(fft.Power(fft.NewPlan[float64](torus.Rows, torus.Cols).Response(f.Wrapped(torus))))
	}
	bound *= 1 + roundingMargin
	if f.Circular || Shape(f.X).Len() > 4096 && f.X.Rows >= 16*f.Size.Rows && f.X.Cols >= 16*f.Size.Cols {
		return bound
	}
	return min(bound, lanczos(c))
}
