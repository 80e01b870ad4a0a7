package data_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
)

func TestSplitKeepsPairsAndRepeatsTogether(t *testing.T) {
	x := []float64{1, 2, 3, 0, 1, 4, 2, 5, 1}
	all := data.Pairs{X: mat.NewDense(9, 1, x), Y: mat.NewDense(9, 1, nil)}
	all.Y.Scale(-1, all.X)
	for seed := range uint64(10) {
		rest, held, err := all.Split(seeded(seed), 2)
		require.NoError(t, err)
		kept, out := rest.X.RawMatrix().Data, held.X.RawMatrix().Data
		assert.ElementsMatch(t, x, append(kept, out...))
		assert.Contains(t, kept, 0.0)
		different := map[float64]bool{}
		for i, v := range out {
			different[v] = true
			assert.NotContains(t, kept, v)
			assert.Equal(t, -v, held.Y.At(i, 0))
		}
		assert.Len(t, different, 2)
	}

	_, held, err := data.Pairs{X: all.X}.Split(seeded(1), 4)
	require.NoError(t, err)
	assert.Nil(t, held.Y)
	_, _, err = all.Split(seeded(1), 5)
	assert.ErrorContains(t, err, "5 of 5 different")
	_, _, err = data.Pairs{X: all.X, Y: mat.NewDense(1, 9, nil)}.Split(seeded(1), 1)
	assert.ErrorContains(t, err, "pair up")
}
