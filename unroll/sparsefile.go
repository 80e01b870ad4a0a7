package unroll

import (
	"errors"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/linop"
)

// sparseEntries saves a sparse matrix as the arguments of SciPy's csc_array.
func sparseEntries(h *ability.Columns) []npz.Entry {
	return []npz.Entry{
		npz.Floats("H_data", h.Values),
		npz.Ints("H_indices", convert[int64](h.Rows)),
		npz.Ints("H_indptr", convert[int64](h.Starts)),
	}
}

func decodeSparse(a *npz.Archive, shape linop.Shape) (linop.Operator, error) {
	m, values, rows, starts := a.Ints("shape")[0], a.Floats("H_data"), a.Ints("H_indices"), a.Ints("H_indptr")
	if a.Err() != nil {
		return nil, a.Err()
	}
	n := shape.Len()
	if m < 1 || m > maxLength || len(starts) != n+1 || starts[0] != 0 || starts[n] != int64(len(rows)) || !slices.IsSorted(starts) ||
		slices.ContainsFunc(rows, func(i int64) bool { return i < 0 || i >= m }) {
		return nil, errors.New("the indices of the sparse matrix do not fit its shape")
	}
	cols := make([]int, len(rows))
	for j := range n {
		for k := starts[j]; k < starts[j+1]; k++ {
			cols[k] = j
		}
	}
	op, err := linop.NewSparse(int(m), n, convert[int](rows), cols, values)
	if err != nil {
		return nil, err
	}
	return linop.WithShape(op, shape)
}

func convert[To, From int | int32 | int64](from []From) []To {
	to := make([]To, len(from))
	for i, v := range from {
		to[i] = To(v)
	}
	return to
}
