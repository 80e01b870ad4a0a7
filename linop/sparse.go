package linop

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
)

type sparse struct {
	holder //nolint:unused // package ability finds it
	ability.Columns

	m int
}

// NewSparse returns the m×n matrix with values[k] in row rows[k] and column
// cols[k], counted from 0, and zeros elsewhere. Values for the same place are
// added. Its memory and time grow with the number of values, not with m·n. It fails
// if the matrix is empty, a place is outside it or an entry is not finite.
func NewSparse(m, n int, rows, cols []int, values []float64) (Operator, error) {
	switch {
	case min(m, n) < 1 || max(m, n) > math.MaxInt32:
		return nil, fault.Inputf("the matrix is %d×%d; each side must be from 1 to %d", m, n, math.MaxInt32)
	case len(rows) != len(values) || len(cols) != len(values):
		return nil, fault.Inputf("the matrix has %d values for %d rows and %d columns; give one of each for every entry", len(values), len(rows), len(cols))
	}
	order := make([]int, len(values))
	for k := range order {
		if order[k] = k; rows[k] < 0 || rows[k] >= m || cols[k] < 0 || cols[k] >= n {
			return nil, fault.Inputf("entry %d is at (%d, %d), counted from 0, which is outside the %d×%d matrix", k, rows[k], cols[k], m, n)
		}
	}
	// One order of the entries, so that the way they were given changes no sum.
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cols[a]-cols[b], rows[a]-rows[b], a-b) })
	s := &sparse{m: m, Columns: ability.Columns{Starts: make([]int, n+1), Rows: make([]int32, 0, len(order)), Values: make([]float64, 0, len(order))}}
	for len(order) > 0 {
		i, j, sum := rows[order[0]], cols[order[0]], 0.0
		for ; len(order) > 0 && rows[order[0]] == i && cols[order[0]] == j; order = order[1:] {
			sum += values[order[0]]
		}
		if !numeric.Finite(sum) {
			return nil, fault.Inputf("the matrix has %v in row %d, column %d; every entry must be finite", sum, i+1, j+1)
		}
		if sum != 0 {
			s.Rows, s.Values = append(s.Rows, int32(i)), append(s.Values, sum)
			s.Starts[j+1]++
		}
	}
	for j := range n {
		s.Starts[j+1] += s.Starts[j]
	}
	return ability.Declare(s, ability.Set{
		ColumnNorms: s.columnNorms,
		Bytes:       12*int64(len(s.Values)) + 8*int64(n),
		Saved:       ability.Saved{Kind: ability.Sparse, Columns: &s.Columns},
	}), nil
}

func (s *sparse) Dims() (m, n int) { return s.m, len(s.Starts) - 1 }

func (s *sparse) column(j int) (rows []int32, values []float64) {
	from, to := s.Starts[j], s.Starts[j+1]
	return s.Rows[from:to], s.Values[from:to]
}

// Apply passes over the zeros of x, which are most of a sparse estimate.
func (s *sparse) Apply(dst, x []float64) {
	checkLengths(s, x, dst)
	clear(dst)
	for j, v := range x {
		if v != 0 {
			rows, values := s.column(j)
			for k, i := range rows {
				dst[i] += v * values[k]
			}
		}
	}
}

func (s *sparse) Adjoint(dst, y []float64) {
	checkLengths(s, dst, y)
	for j := range dst {
		rows, values := s.column(j)
		sum := 0.0
		for k, i := range rows {
			sum += values[k] * y[i]
		}
		dst[j] = sum
	}
}

func (s *sparse) columnNorms() []float64 {
	norms := make([]float64, len(s.Starts)-1)
	for j := range norms {
		_, values := s.column(j)
		norms[j] = floats.Norm(values, 2)
	}
	return norms
}
