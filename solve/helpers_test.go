package solve_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

var (
	general = []solve.Solver{solve.ISTA, solve.FISTA, solve.ADMM, solve.MM}
	sparse  = data.BernoulliGaussian{Sparsity: 0.1}
)

// opaque hides an operator's type, as a user's own operator would be hidden.
type opaque struct{ linop.Operator }

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func row(values ...float64) *mat.Dense { return mat.NewDense(1, len(values), values) }

func dense(t *testing.T, h mat.Matrix) *linop.Dense {
	t.Helper()
	op, err := linop.NewDense(h)
	require.NoError(t, err)
	return op
}

func scaled(a mat.Matrix, by float64) *mat.Dense {
	var product mat.Dense
	product.Scale(by, a)
	return &product
}

func convolution(t *testing.T, n int, mode linop.Mode, taps ...float64) linop.Operator {
	t.Helper()
	op, err := linop.NewConvolution(taps, n, mode)
	require.NoError(t, err)
	return op
}

// operators has one for each way of solving the normal equations.
func operators(t *testing.T) map[string]linop.Operator {
	return map[string]linop.Operator{
		"wide":        linop.Gaussian(seeded(1), 30, 45),
		"tall":        linop.Gaussian(seeded(2), 40, 17),
		"full":        convolution(t, 50, linop.Full, 1, -0.6, 0.3),
		"same":        convolution(t, 50, linop.Same, 0.2, -0.5, 1, 0.4, 0.1, 0.3),
		"long kernel": convolution(t, 20, linop.Same, mat.Row(nil, 0, scaled(linop.Gaussian(seeded(4), 1, 140).Matrix(), 0.2))...),
		"matrix-free": opaque{linop.Gaussian(seeded(3), 30, 45)},
	}
}

func family(name string) func(float64) (shrink.Penalty, error) {
	return func(lambda float64) (shrink.Penalty, error) { return shrink.New(name, lambda, shrink.Shape{}) }
}

func penalty(t *testing.T, name string, lambda float64) shrink.Penalty {
	t.Helper()
	p, err := family(name)(lambda)
	require.NoError(t, err)
	return p
}

func minimize(t *testing.T, problem solve.Problem, settings solve.Settings) *solve.Result {
	t.Helper()
	result, err := solve.Minimize(t.Context(), problem, settings)
	require.NoError(t, err)
	return result
}

func snr(x, estimate mat.Matrix) float64 {
	mean, _ := data.SNR(x, estimate)
	return mean
}

// evaluate returns the cost of x for one signal, and Hᵀ(y − Hx).
func evaluate(p solve.Problem, signal int, x []float64) (cost float64, g []float64) {
	m, n := p.Operator.Dims()
	r, g := make([]float64, m), make([]float64, n)
	p.Operator.Apply(r, x)
	floats.SubTo(r, mat.Row(nil, signal, p.Y), r)
	p.Operator.Adjoint(g, r)
	cost = floats.Dot(r, r) / 2
	for j, v := range x {
		cost += weight(p, j) * p.Penalty.Value(v)
	}
	return cost, g
}

func weight(p solve.Problem, j int) float64 {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[j]
}

// gaussianPosterior is V·Hᵀ(H·V·Hᵀ + σ²I)⁻¹y for V = diag(variances).
func gaussianPosterior(t *testing.T, op linop.Operator, y, variances []float64, sigma float64) []float64 {
	t.Helper()
	h := linop.Materialize(op)
	var spread, covariance mat.Dense
	spread.Mul(mat.NewDiagDense(len(variances), variances), h.T())
	covariance.Mul(h, &spread)
	for i := range y {
		covariance.Set(i, i, covariance.At(i, i)+sigma*sigma)
	}
	var whitened, x mat.VecDense
	require.NoError(t, whitened.SolveVec(&covariance, mat.NewVecDense(len(y), y)))
	x.MulVec(&spread, &whitened)
	return x.RawVector().Data
}
