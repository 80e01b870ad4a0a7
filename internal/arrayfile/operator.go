package arrayfile

import (
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/linop"
)

// ReadOperator reads a matrix as an operator on real signals, and leaves a large
// sparse one sparse. The array has its source and shape, for messages, but no data.
func ReadOperator(spec string, note func(string)) (op linop.Operator, about Array, err error) {
	if op, err = use(spec, note, (*input).readOperator); err != nil {
		return nil, Array{}, err
	}
	m, n := ability.Samples(op)
	return op, Array{Source: spec, Shape: array.Shape{m, n}}, nil
}

func (in *input) readOperator() (linop.Operator, error) {
	if in.isContainer() {
		node, err := in.find()
		if err != nil {
			return nil, err
		}
		if node.ReadSparse != nil {
			return sparseOperator(node)
		}
	}
	a, err := in.read()
	if err != nil {
		return nil, err
	}
	return ByParts(a.Data, a.Imag, func(values []float64) (linop.Operator, error) {
		return linop.NewDense(Array{Shape: a.Shape, Data: values}.Dense())
	})
}

// ByParts builds an operator of the real values, and of the imaginary ones if there are any.
func ByParts(re, im []float64, build func(values []float64) (linop.Operator, error)) (linop.Operator, error) {
	a, err := build(re)
	if err != nil || im == nil {
		return a, err
	}
	b, err := build(im)
	if err != nil {
		return nil, err
	}
	return linop.NewRealToComplex(a, b)
}

func sparseOperator(node array.Node) (linop.Operator, error) {
	s, err := node.ReadSparse()
	if err != nil {
		return nil, err
	}
	return ByParts(s.Data, s.Imag, func(values []float64) (linop.Operator, error) {
		part := *s
		if part.Data, part.Imag = values, nil; betterDense(s) {
			return linop.NewDense(part.Dense().Dense())
		}
		return linop.NewSparse(s.Shape[0], s.Shape[1], s.Rows, s.Cols, values)
	})
}

// betterDense reports whether a matrix is affordable with its zeros, and gains by
// them: the solvers can then factor HᵀH, and products use vector kernels.
func betterDense(s *array.Sparse) bool {
	const small, affordable, factorable, fullEnough = 1 << 22, 1 << 25, 2048, 16
	size := s.Shape.Len()
	return size <= small || size <= affordable && (s.Shape[1] <= factorable || len(s.Data) >= size/fullEnough)
}
