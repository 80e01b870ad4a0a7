package blockop

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
)

// Decompose would hide a failure here by falling back on the SVD.
func TestEigenpairsOfAKnownMatrix(t *testing.T) {
	for _, n := range []int{1, 2, 3, 150} {
		// The matrix min(i, j) is the inverse of a second difference.
		a := mat.NewDense(n, n, nil)
		a.Apply(func(i, j int, _ float64) float64 { return float64(min(i, j) + 1) }, a)
		pairs, ok := eigenpairs(mat.DenseCopyOf(a))
		require.True(t, ok)
		require.Len(t, pairs, n)
		for k, pair := range pairs {
			assert.InEpsilon(t, 1/(2-2*math.Cos(float64(2*k+1)*math.Pi/float64(2*n+1))), pair.value, 1e-10)
			v := mat.NewVecDense(n, pair.vector)
			var residual mat.VecDense
			residual.MulVec(a, v)
			residual.AddScaledVec(&residual, -pair.value, v)
			assert.Less(t, residual.Norm(2), 1e-14*pairs[0].value)
			assert.InDelta(t, 1, v.Norm(2), 1e-13)
		}
	}
}
