package solve_test

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

var complexPrior = data.Complex{Of: data.BernoulliGaussian{Sparsity: 0.15}}

func complexPairs(op linop.Operator, sigma float64, count int) data.Pairs {
	return data.Simulate(op, complexPrior, sigma).Draw(rand.New(rand.NewPCG(1, 2)), count)
}

func TestComplexLASSOMeetsItsOptimalityConditions(t *testing.T) {
	const n, lambda = 40, 0.1
	l1, _ := shrink.New("l1", lambda, shrink.Shape{})
	weights, operators := slices.Repeat([]float64{1, 2, 0.5, 1}, n/2), testnet.ComplexOperators(t, n)
	for _, name := range []string{"matrix", "kernel", "dft"} {
		for _, solver := range []solve.Solver{solve.ISTA, solve.FISTA, solve.ADMM, solve.MM} {
			op := operators[name]
			y := complexPairs(op, 0.03, 2).Y
			result, err := solve.Minimize(t.Context(), solve.Problem{Operator: op, Y: y, Penalty: l1, Weights: weights}, solve.Settings{Solver: solver, Tolerance: 1e-7})
			require.NoError(t, err)
			residual := blockop.Apply(op, result.X)
			residual.Sub(y, residual)
			x, g, cost := result.X.RawRowView(0), blockop.Adjoint(op, residual).RawRowView(0), mat.Dot(residual.RowView(0), residual.RowView(0))/2
			for j := range n {
				size, phase := cmplx.Polar(complex(x[j], x[n+j]))
				if pull := complex(g[j], g[n+j]); size == 0 {
					assert.LessOrEqual(t, cmplx.Abs(pull), lambda*weights[j]+1e-7, name, solver)
				} else {
					assert.InDelta(t, 0, cmplx.Abs(pull-cmplx.Rect(lambda*weights[j], phase)), 1e-7, name, solver)
				}
				cost += lambda * weights[j] * size
			}
			assert.InDelta(t, cost, result.Cost[0], 1e-12)
			assert.Less(t, result.Gap[0], 1e-6)
		}
	}
}

func TestEveryPenaltyTurnsWithY(t *testing.T) {
	op := testnet.ComplexOperators(t, 40)["matrix"]
	y := complexPairs(op, 0.03, 2).Y
	for _, name := range []string{"l1", "hard", "garrote", "log"} {
		penalty, err := shrink.New(name, 0.15, shrink.Shape{})
		require.NoError(t, err)
		var x []*mat.Dense
		for _, y := range []*mat.Dense{y, testnet.Turned(y, 2)} {
			result, err := solve.Minimize(t.Context(), solve.Problem{Operator: op, Y: y, Penalty: penalty}, solve.Settings{})
			require.NoError(t, err)
			assert.Equal(t, 2, result.Count(solve.Converged), name)
			x = append(x, result.X)
		}
		assert.True(t, mat.EqualApprox(testnet.Turned(x[0], 2), x[1], 1e-8), name)
	}
}

func TestComplexMessagePassingComesCloseToTheGenie(t *testing.T) {
	const sigma = 0.02
	operators := testnet.ComplexOperators(t, 128)
	for _, name := range []string{"matrix", "idft"} {
		op := operators[name]
		pairs := complexPairs(op, sigma, 16)
		snr := func(e *solve.Estimate, err error) float64 {
			require.NoError(t, err)
			mean, _ := data.SNR(pairs.X, e.X)
			return mean
		}
		genie := snr(solve.Genie(t.Context(), op, pairs, sigma))
		assert.InDelta(t, genie-0.3, snr(solve.VAMP(t.Context(), op, pairs.Y, complexPrior, sigma)), 0.35, name)
		assert.InDelta(t, genie-0.3, snr(solve.GAMP(t.Context(), op, pairs.Y, complexPrior, sigma)), 0.5, name)
	}
}
