package blockop_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

func assertSpectrum(t *testing.T, op linop.Operator, rank int, name string) {
	t.Helper()
	s, err := blockop.Decompose(op)
	require.NoError(t, err, name)
	require.Len(t, s.S, rank, name)
	assert.IsNonIncreasing(t, s.S, name)

	identity := mat.NewDiagDense(rank, slices.Repeat([]float64{1}, rank))
	assert.True(t, mat.EqualApprox(identity, times(s.U.T(), s.U), 1e-8), name)
	assert.True(t, mat.EqualApprox(identity, times(s.V.T(), s.V), 1e-8), name)
	difference := times(times(s.U, mat.NewDiagDense(rank, s.S)), s.V.T())
	difference.Sub(difference, linop.Materialize(op))
	assert.Less(t, mat.Norm(difference, 2), 1e-12*s.S[0], name)
}

func TestDecomposeFactorsEveryOperator(t *testing.T) {
	for name, op := range fullRankOperators(t) {
		assertSpectrum(t, op, min(op.Dims()), name)
	}
	for _, condition := range []float64{1, 100, 9000, 1e10} {
		assertSpectrum(t, linop.Conditioned(newRand(), 30, 45, condition), 30, "conditioned")
	}
	assertSpectrum(t, linop.Gaussian(newRand(), 1, 5), 1, "one row")
	assertSpectrum(t, linop.NewDiagonal([]float64{2, -3, 2, 1}), 4, "diagonal")
}

func TestDecomposeFindsTheRankAtAnyScale(t *testing.T) {
	rng := newRand()
	for _, scale := range []float64{1e-20, 1, 1e20} {
		for _, rank := range []int{1, 7, 20} {
			h := times(randomMatrix(rng, 20, rank), randomMatrix(rng, rank, 31))
			h.Scale(scale, h)
			for _, h := range []mat.Matrix{h, h.T()} {
				op, err := linop.NewDense(h)
				require.NoError(t, err)
				assertSpectrum(t, op, rank, "low rank")
			}
		}
	}
}

func TestDecomposeRemembers(t *testing.T) {
	op := linop.Gaussian(newRand(), 4, 6)
	first, err := blockop.Decompose(op)
	require.NoError(t, err)
	second, err := blockop.Decompose(op)
	require.NoError(t, err)
	assert.Same(t, first, second)
}

func TestDecomposeRefuses(t *testing.T) {
	for want, op := range map[string]linop.Operator{
		"not zero":  linop.NewDiagonal([]float64{0, 0}),
		"too large": linop.NewDiagonal(make([]float64, 100000)),
	} {
		_, err := blockop.Decompose(op)
		require.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err))
	}
}

func BenchmarkDecompose(b *testing.B) {
	for b.Loop() {
		_, err := blockop.Decompose(linop.Gaussian(newRand(), 358, 512))
		require.NoError(b, err)
	}
}

func BenchmarkDecomposeIllConditioned(b *testing.B) {
	h := linop.Conditioned(newRand(), 358, 512, 1e6).Matrix()
	for b.Loop() {
		op, err := linop.NewDense(h)
		require.NoError(b, err)
		_, err = blockop.Decompose(op)
		require.NoError(b, err)
	}
}
