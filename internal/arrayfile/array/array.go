// Package array holds what the file formats share: the array they read into,
// the types of stored numbers, and the limits on size.
package array

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// Array is a scalar, vector, matrix or stack of matrices. Its last axis runs
// fastest: element (i, j) of a matrix is Data[i*cols+j].
type Array struct {
	Source string // where it was read from, for messages
	Shape  Shape
	Data   []float64
	Imag   []float64 // nil unless the file stores complex numbers

	Picture bool // it was one, so its values say only what share of white they are
}

// Dense returns the array as a matrix that shares its data. A vector is a row.
func (a Array) Dense() *mat.Dense {
	rows, cols := a.Shape.Dims()
	return mat.NewDense(rows, cols, a.Data)
}

// String names the array and its shape, as in "H.npy (250×500)".
func (a Array) String() string { return fmt.Sprintf("%s (%s)", a.Source, a.Shape) }

// FromMatrix returns m as an array. It may share m's data.
func FromMatrix(m mat.Matrix) Array {
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return Array{Shape: Shape{rows, cols}}
	}
	dense, ok := m.(*mat.Dense)
	if !ok || dense.RawMatrix().Stride != cols {
		dense = mat.DenseCopyOf(m)
	}
	return Array{Shape: Shape{rows, cols}, Data: dense.RawMatrix().Data[:rows*cols]}
}

// Shape is the length of each dimension; a scalar has none.
type Shape []int

// Dims returns the shape as that of a matrix. A vector is a row.
func (s Shape) Dims() (rows, cols int) {
	switch len(s) {
	case 0:
		return 1, 1
	case 1:
		return 1, s[0]
	}
	return s[0], s[1]
}

// Len returns the number of elements, or math.MaxInt if that overflows.
func (s Shape) Len() int {
	if slices.Contains(s, 0) {
		return 0
	}
	n := 1
	for _, d := range s {
		if n > math.MaxInt/d {
			return math.MaxInt
		}
		n *= d
	}
	return n
}

func (s Shape) String() string {
	switch len(s) {
	case 0:
		return "scalar"
	case 1:
		return fmt.Sprintf("vector of %d", s[0])
	}
	dims := make([]string, len(s))
	for i, d := range s {
		dims[i] = strconv.Itoa(d)
	}
	return strings.Join(dims, "×")
}

// Squeezed returns the shape without its axes of length 1.
func (s Shape) Squeezed() Shape {
	return slices.DeleteFunc(slices.Clone(s), func(d int) bool { return d == 1 })
}

// Matrix returns the shape of a scalar, vector or matrix as it is, and any other
// without axes of length 1. It refuses what is empty or has more axes even so.
func (s Shape) Matrix() (Shape, error) {
	if err := s.Check(); err != nil || len(s) <= 2 {
		return s, err
	}
	if len(s.Squeezed()) > 2 {
		return nil, s.tooManyAxes()
	}
	return s.Squeezed(), nil
}

func (s Shape) tooManyAxes() error {
	return fmt.Errorf("the array has %d dimensions (%s); reshape it to a matrix with one signal a row", len(s), s)
}

// Check refuses a shape that is empty, or is more than a stack of matrices.
func (s Shape) Check() error {
	if len(s.Squeezed()) > 3 {
		return s.tooManyAxes()
	}
	if s.Len() == 0 {
		return fmt.Errorf("the array is empty (%s)", s)
	}
	return nil
}

// Member describes one array of a container, before it is read.
type Member struct {
	Name    string
	Shape   Shape
	NotData string // what it holds instead of numbers, as in "struct"; else empty
}
