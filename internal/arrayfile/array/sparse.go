package array

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrIndices reports a sparse matrix whose parts do not fit each other.
var ErrIndices = Damaged(errors.New("a sparse matrix's indices are inconsistent"))

// Sparse is a matrix with Data[k] at (Rows[k], Cols[k]). A place may be given
// twice, which means the sum.
type Sparse struct {
	Shape      Shape
	Rows, Cols []int
	Data       []float64
	Imag       []float64 // nil unless the file stores complex numbers
}

// NewSparse checks the indices, which count from 0, against the shape. There may
// be more values than places: a writer can leave room.
func NewSparse(shape Shape, rows, cols []float64, values Array) (*Sparse, error) {
	n := len(rows)
	if len(cols) != n || len(values.Data) < n || values.Imag != nil && len(values.Imag) < n {
		return nil, ErrIndices
	}
	s := &Sparse{Shape: shape, Rows: make([]int, n), Cols: make([]int, n), Data: values.Data[:n]}
	if values.Imag != nil {
		s.Imag = values.Imag[:n]
	}
	for k := range n {
		if !isIndex(rows[k], shape[0]) || !isIndex(cols[k], shape[1]) {
			return nil, ErrIndices
		}
		s.Rows[k], s.Cols[k] = int(rows[k]), int(cols[k])
	}
	return s, nil
}

func isIndex(v float64, limit int) bool { return v >= 0 && v < float64(limit) && v == math.Trunc(v) }

// SparseByColumn is NewSparse for compressed columns: column j has the entries
// from starts[j] up to starts[j+1].
func SparseByColumn(shape Shape, starts, rows []float64, values Array) (*Sparse, error) {
	stray := func(v float64) bool { return !isIndex(v, len(rows)+1) }
	if len(starts)-1 != shape[1] || starts[0] != 0 || slices.ContainsFunc(starts, stray) || !slices.IsSorted(starts) {
		return nil, ErrIndices
	}
	cols := make([]float64, int(starts[shape[1]]))
	for j := range shape[1] {
		for k := int(starts[j]); k < int(starts[j+1]); k++ {
			cols[k] = float64(j)
		}
	}
	return NewSparse(shape, rows[:len(cols)], cols, values)
}

// Dense returns the matrix with its zeros.
func (s *Sparse) Dense() Array {
	fill := func(values []float64) []float64 {
		dense := make([]float64, s.Shape.Len())
		for k, v := range values {
			dense[s.Rows[k]*s.Shape[1]+s.Cols[k]] += v
		}
		return dense
	}
	a := Array{Shape: s.Shape, Data: fill(s.Data)}
	if s.Imag != nil {
		a.Imag = fill(s.Imag)
	}
	return a
}

// SparseNode returns the node of a sparse matrix that takes stored bytes on disk.
// It applies the limits to the matrix's sides, or to all of it where it is made
// dense. Those on the entries are left to read.
func SparseNode(m Member, isComplex bool, stored int64, read func() (*Sparse, error)) Node {
	if len(m.Shape) != 2 {
		return Refused(m, ErrIndices)
	}
	limited := func(values int) (*Sparse, error) {
		if err := m.Shape.Check(); err != nil {
			return nil, err
		}
		if err := CheckSize(values, stored); err != nil {
			return nil, fmt.Errorf("the sparse matrix is %s: %w", m.Shape, err)
		}
		return read()
	}
	return Node{
		Member:     m,
		ReadSparse: func() (*Sparse, error) { return limited(slices.Max(m.Shape)) },
		Read: func() (Array, error) {
			s, err := limited(m.Shape.Values(isComplex))
			if err != nil {
				return Array{}, err
			}
			return s.Dense(), nil
		},
	}
}

// Values returns how many real numbers an array of this shape holds, or
// math.MaxInt if that overflows.
func (s Shape) Values(isComplex bool) int {
	if isComplex {
		return Shape{s.Len(), 2}.Len()
	}
	return s.Len()
}
