package unroll_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func TestSparseOperatorIsSavedByColumns(t *testing.T) {
	op, err := linop.NewSparse(2, 3, []int{1, 0, 0}, []int{2, 2, 0}, []float64{3, 2, 1})
	require.NoError(t, err)
	n := network(t, unroll.FISTA, op)
	path := save(t, n)
	file, err := npz.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, int64(2), file.Int("format_version"))
	assert.Equal(t, []float64{1, 2, 3}, file.Floats("H_data"))
	assert.Equal(t, []int64{0, 0, 1}, file.Ints("H_indices"))
	assert.Equal(t, []int64{0, 1, 1, 3}, file.Ints("H_indptr"))

	loaded, err := unroll.Load(path)
	require.NoError(t, err)
	y := examples(op, 3).Y
	assert.Equal(t, apply(t, newModel(t, n), y), apply(t, loaded, y))

	for _, entry := range []npz.Entry{
		npz.Floats("H_data", []float64{1, 2}), npz.Ints("H_indices", []int64{0, 0, 2}), npz.Ints("shape", []int64{1e9, 3}),
		npz.Ints("H_indptr", []int64{0, 3}), npz.Ints("H_indptr", []int64{0, 4, 1, 3}),
	} {
		_, err := unroll.Load(replace(t, read(t, path), entry))
		require.ErrorContains(t, err, "matrix")
	}
}
