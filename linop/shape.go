package linop

import (
	"fmt"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
)

// maxSamples bounds a shape, so that no product of sizes overflows.
const maxSamples = 1<<31 - 1

// Shape is the size of an image that is stored row by row. A 1-D signal has one row.
type Shape struct{ Rows, Cols int }

// Len returns the number of samples.
func (s Shape) Len() int { return s.Rows * s.Cols }

// String returns "rows×cols", or the length of a 1-D signal.
func (s Shape) String() string {
	if s.Rows == 1 {
		return fmt.Sprint(s.Cols)
	}
	return fmt.Sprintf("%d×%d", s.Rows, s.Cols)
}

func (s Shape) check() error {
	if s.Rows < 1 || s.Cols < 1 || s.Rows > maxSamples/s.Cols {
		return fault.Inputf("the signals' shape is %d×%d; it must hold from 1 to %d samples", s.Rows, s.Cols, maxSamples)
	}
	return nil
}

// ShapeOf returns the shape of x, which is one row unless op was given another.
func ShapeOf(op Operator) Shape {
	if s := ability.Of(op).Shape; s.Rows > 0 {
		return s
	}
	_, n := op.Dims()
	return Shape{1, n}
}

// MeasuredShape returns the shape of y, and whether y is a picture of x, as it is
// for the identity, a mask and a convolution. Any other y is one row.
func MeasuredShape(op Operator) (shape Shape, picture bool) {
	if s := ability.Of(op).Measured; s.Rows > 0 {
		return s, true
	}
	m, _ := op.Dims()
	return Shape{1, m}, false
}

// Window returns the part of x that y shows: for an Open convolution the part
// under y, and for every other operator all of x.
func Window(op Operator) (top, left int, size Shape) {
	if can := ability.Of(op); can.Corner != (Shape{}) {
		return can.Corner.Rows, can.Corner.Cols, can.Measured
	}
	return 0, 0, ShapeOf(op)
}

// Resize returns op for signals of another shape. The identity, convolutions and
// random masks allow that; for the others it fails unless the shape is their own.
func Resize(op Operator, shape Shape) (Operator, error) {
	if err := shape.check(); err != nil {
		return nil, err
	}
	if shape == ShapeOf(op) {
		return op, nil
	}
	resize := ability.Of(op).Resize
	if resize == nil {
		return nil, fault.Inputf("the operator takes signals of size %v, not %v; only the identity, a convolution and a random mask take any size", ShapeOf(op), shape)
	}
	return resize(shape)
}

// ResizeMeasured is Resize to the signals whose measurements have the given shape.
func ResizeMeasured(op Operator, y Shape) (Operator, error) {
	measured, picture := MeasuredShape(op)
	if y == measured {
		return op, nil
	}
	if !picture {
		return nil, fault.Inputf("the operator gives measurements of size %v, not %v; only the identity, a convolution and a random mask take any size", measured, y)
	}
	x := ShapeOf(op)
	x = Shape{x.Rows + y.Rows - measured.Rows, x.Cols + y.Cols - measured.Cols}
	if x.Rows < 1 || x.Cols < 1 {
		return nil, fault.Inputf("measurements of size %v are smaller than the kernel, so they are no full convolution", y)
	}
	return Resize(op, x)
}

// WithShape returns op for images of the given shape, flattened row by row. It
// is for a matrix or a program's own operator, and fails if the lengths differ
// or op has another shape by its nature.
func WithShape(op Operator, shape Shape) (Operator, error) {
	if err := shape.check(); err != nil {
		return nil, err
	}
	can := ability.Of(op)
	switch _, n := op.Dims(); {
	case shape == ShapeOf(op):
		return op, nil
	case can.Complex.X:
		return nil, fault.Inputf("complex signals are held as rows, so they cannot have the shape %v", shape)
	case shape.Len() != n:
		return nil, fault.Inputf("signals of shape %v have %d samples, but the operator takes %d", shape, shape.Len(), n)
	case can.Measured.Rows > 0 || can.Frequencies != nil:
		return nil, fault.Inputf("the operator was made for signals of size %v, not %v", ShapeOf(op), shape)
	}
	return newShaped(op, shape), nil
}

type shaped struct {
	holder //nolint:unused // package ability finds it
	Operator
}

func newShaped(op Operator, shape Shape) *shaped {
	can := *ability.Of(op)
	can.Shape = shape
	return ability.Declare(&shaped{Operator: op}, can)
}
