package arrayfile

import (
	"github.com/splista/splista/internal/arrayfile/array"
	"github.com/splista/splista/linop"
)

// ReadOperator reads a real matrix as an operator, and leaves a large sparse one
// sparse. The array has its source and shape, for messages, but no data.
func ReadOperator(spec string, note func(string)) (op linop.Operator, about Array, err error) {
	if op, err = use(spec, note, (*input).readOperator); err != nil {
		return nil, Array{}, err
	}
	m, n := op.Dims()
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
	a, err := in.readReal()
	if err != nil {
		return nil, err
	}
	return linop.NewDense(a.Dense())
}

func sparseOperator(node array.Node) (linop.Operator, error) {
	s, err := node.ReadSparse()
	switch {
	case err != nil:
		return nil, err
	case s.Imag != nil:
		return nil, errComplex
	case betterDense(s):
		return linop.NewDense(s.Dense().Dense())
	}
	return linop.NewSparse(s.Shape[0], s.Shape[1], s.Rows, s.Cols, s.Data)
}

// betterDense reports whether a matrix is affordable with its zeros, and gains by
// them: the solvers can then factor HᵀH, and products use vector kernels.
func betterDense(s *array.Sparse) bool {
	const small, affordable, factorable, fullEnough = 1 << 22, 1 << 25, 2048, 16
	size := s.Shape.Len()
	return size <= small || size <= affordable && (s.Shape[1] <= factorable || len(s.Data) >= size/fullEnough)
}
