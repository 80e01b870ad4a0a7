package linop_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// scattered returns entries at random places, of which some come twice.
func scattered(m, n int) (rows, cols []int, values []float64) {
	rng := newRand()
	for range 2 * n {
		rows, cols = append(rows, rng.IntN(m)), append(cols, rng.IntN(n))
	}
	return rows, cols, randomVector(rng, 2*n)
}

func sparse(t *testing.T, m, n int) linop.Operator {
	t.Helper()
	rows, cols, values := scattered(m, n)
	op, err := linop.NewSparse(m, n, rows, cols, values)
	require.NoError(t, err)
	return op
}

func TestSparseHasItsEntries(t *testing.T) {
	const m, n = 5, 40
	want := mat.NewDense(m, n, nil)
	rows, cols, values := scattered(m, n)
	for k, v := range values {
		want.Set(rows[k], cols[k], want.At(rows[k], cols[k])+v)
	}
	assert.Equal(t, want, linop.Materialize(sparse(t, m, n)))
}

func TestSparseRefusesWrongEntries(t *testing.T) {
	for want, c := range map[string]struct {
		m      int
		rows   []int
		values []float64
	}{
		"0×2":                     {0, []int{0, 0}, []float64{1, 1}},
		"one of each":             {2, []int{0}, []float64{1, 1}},
		"outside":                 {2, []int{0, 2}, []float64{1, 1}},
		"NaN in row 2":            {2, []int{0, 1}, []float64{1, math.NaN()}},
		"+Inf in row 1, column 2": {2, []int{0, 0}, []float64{math.MaxFloat64, math.MaxFloat64}},
	} {
		_, err := linop.NewSparse(c.m, 2, c.rows, []int{1, 1}, c.values)
		require.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err))
	}
}
