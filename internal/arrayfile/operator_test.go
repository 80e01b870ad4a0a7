package arrayfile_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// differences is the n×n matrix with 1 on its diagonal and a value below it.
func (m matlab) differences(n int32, class uint32, below float64) string {
	var rows, starts []int32
	for j := range n {
		rows, starts = append(rows, j, j+1), append(starts, 2*j)
	}
	values := m.doubles(slices.Repeat([]float64{1, below}, int(n))...)
	return m.file(m.variable("H", class, []int32{n, n}, m.indices(rows...), m.indices(append(starts, 2*n-1)...), values,
		map[bool]string{true: values}[class&complexFlag != 0]))
}

func TestLargeSparseMatricesStaySparse(t *testing.T) {
	const n = 20_000 // 3.2 GB with its zeros
	path := save(t, "H.mat", matlab{le}.differences(n, mxSparse, -1))
	var op linop.Operator
	assert.Less(t, allocated(func() {
		var about arrayfile.Array
		var err error
		op, about, err = arrayfile.ReadOperator(path, nil)
		require.NoError(t, err)
		assert.Equal(t, path+" (20000×20000)", about.String())
	}), uint64(20<<20))
	x, y := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i] = float64(i + 1)
	}
	op.Apply(y, x)
	assert.True(t, slices.Equal(slices.Repeat([]float64{1}, n), y))
}

func TestSmallSparseMatricesAreAsDenseOnes(t *testing.T) {
	m := matlab{le}
	for _, content := range []string{m.file(m.clean("H")), m.file(m.sparse(mxSparse, m.doubles(1.5, 0.25, -2, 4, -6.5)))} {
		op, _, err := arrayfile.ReadOperator(save(t, "H.mat", content), nil)
		require.NoError(t, err)
		require.IsType(t, &linop.Dense{}, op)
		assert.Equal(t, mat.NewDense(2, 3, slices.Concat(clean...)), linop.Materialize(op))
	}
}

func TestComplexSparseOperatorStaysSparse(t *testing.T) {
	op, _, err := arrayfile.ReadOperator(save(t, "H.mat", matlab{le}.differences(3000, mxSparse|complexFlag, 1)), nil)
	require.NoError(t, err)
	assert.Equal(t, ability.Sparse, ability.Of(ability.Of(op).Parts.Im).Saved.Kind)
}

func TestOperatorFlaws(t *testing.T) {
	m := matlab{le}
	for want, content := range map[string]string{
		"NaN in row 2, column 1": m.differences(3000, mxSparse, math.NaN()),
		"above the limit":        m.file(m.variable("H", mxSparse, []int32{1 << 30, 1}, m.indices(), m.indices(0, 0), m.doubles())),
	} {
		_, _, err := arrayfile.ReadOperator(save(t, "H.mat", content), nil)
		require.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err))
	}
}
