package noise_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
)

func TestProjectionRemovesPolynomialsAndGaps(t *testing.T) {
	y := make([]float64, 40)
	for i := range y {
		y[i] = 3 - 0.2*float64(i) + 0.01*float64(i*i)
	}
	y[0], y[17] = math.NaN(), math.NaN()
	left := func(terms int) float64 {
		return noise.NewProjection(40, terms, noise.Measured(y)).Rows(mat.NewDense(1, 40, y)).Norm(2)
	}
	assert.Greater(t, left(2), 1.0)
	assert.Less(t, left(3), 1e-13)

	p := noise.NewProjection(40, 32, noise.Measured(y))
	matrix := linop.Materialize(p)
	var square mat.Dense
	square.Mul(matrix, matrix.T())
	assert.True(t, mat.EqualApprox(matrix, &square, 1e-12))
	assert.Equal(t, 6, p.Rank())
	assert.InDelta(t, 6, mat.Trace(matrix), 1e-12)
}

func TestProjectedOperatorsAreTheProduct(t *testing.T) {
	blur, err := linop.NewConvolution([]float64{1, 0.5, 0.2}, 20, linop.Same)
	require.NoError(t, err)
	p := noise.NewProjection(20, 2, nil)
	for _, h := range []linop.Operator{blur, linop.Gaussian(seeded(1), 20, 30)} {
		var want mat.Dense
		want.Mul(linop.Materialize(p), linop.Materialize(h))
		assert.True(t, mat.EqualApprox(&want, linop.Materialize(p.After(h)), 1e-12))
		for j, norm := range linop.ColumnNorms(p.After(h)) {
			assert.InDelta(t, floats.Norm(mat.Col(nil, j, &want), 2), norm, 1e-12)
		}
	}
}
