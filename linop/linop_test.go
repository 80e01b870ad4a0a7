package linop_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func convolution(t testing.TB, taps []float64, n int, mode linop.Mode) *linop.Convolution {
	t.Helper()
	c, err := linop.NewConvolution(taps, n, mode)
	require.NoError(t, err)
	return c
}

func dense(t testing.TB, h mat.Matrix) *linop.Dense {
	t.Helper()
	d, err := linop.NewDense(h)
	require.NoError(t, err)
	return d
}

// apply and adjoint start from a dirty dst, which an operator must overwrite.
func apply(op linop.Operator, x []float64) []float64 {
	m, _ := op.Dims()
	y := randomVector(newRand(), m)
	op.Apply(y, x)
	return y
}

func adjoint(op linop.Operator, y []float64) []float64 {
	_, n := op.Dims()
	x := randomVector(newRand(), n)
	op.Adjoint(x, y)
	return x
}

func singularValues(t *testing.T, op linop.Operator) []float64 {
	t.Helper()
	var svd mat.SVD
	require.True(t, svd.Factorize(linop.Materialize(op), mat.SVDNone))
	return svd.Values(nil)
}

// opaque hides an operator's type, as a user's own operator would.
type opaque struct{ linop.Operator }

func operators(t *testing.T) map[string]linop.Operator {
	t.Helper()
	rng := newRand()
	blur := convolution(t, randomVector(rng, 6), 70, linop.Same)
	weights := linop.NewDiagonal(randomVector(rng, 70))
	all := map[string]linop.Operator{
		"wide":               linop.Gaussian(rng, 37, 70),
		"tall":               linop.Gaussian(rng, 70, 19),
		"one entry":          linop.Gaussian(rng, 1, 1),
		"conditioned":        linop.Conditioned(rng, 30, 50, 100),
		"full":               convolution(t, randomVector(rng, 5), 70, linop.Full),
		"same":               blur,
		"kernel over signal": convolution(t, randomVector(rng, 20), 6, linop.Same),
		"long full":          convolution(t, randomVector(rng, 300), 40, linop.Full),
		"long same":          convolution(t, randomVector(rng, 301), 90, linop.Same),
		"dct":                linop.NewDCT(60),
		"prime dct":          linop.NewDCT(67),
		"diagonal":           weights,
		"blur of dct":        linop.Compose(blur, linop.NewDCT(70)),
		"weighted":           linop.Compose(linop.Compose(blur, linop.NewDCT(70)), weights),
		"sparse":             sparse(t, 30, 70),
		"user's":             opaque{blur},
	}
	maps.Copy(all, shapedOperators(t))
	return all
}

func TestAdjointIsTheTranspose(t *testing.T) {
	for name, op := range operators(t) {
		rng := newRand()
		m, n := op.Dims()
		x, y := randomVector(rng, n), randomVector(rng, m)
		assert.InDelta(t, floats.Dot(apply(op, x), y), floats.Dot(x, adjoint(op, y)), 1e-11, name)
	}
}

func TestOperatorsCanBeShared(t *testing.T) {
	var users sync.WaitGroup
	for name, op := range operators(t) {
		_, n := op.Dims()
		x := randomVector(newRand(), n)
		want := adjoint(op, apply(op, x))
		for range 4 {
			users.Go(func() {
				assert.Equal(t, want, adjoint(op, apply(op, x)), name)
				assert.Positive(t, linop.SquaredNorm(op), name)
			})
		}
	}
	users.Wait()
}

func TestWrongLengthsPanic(t *testing.T) {
	for name, op := range operators(t) {
		m, n := op.Dims()
		assert.Panics(t, func() { op.Apply(make([]float64, m), make([]float64, n+1)) }, name)
		assert.Panics(t, func() { op.Adjoint(make([]float64, n+1), make([]float64, m)) }, name)
	}
}

func TestColumnNorms(t *testing.T) {
	for name, op := range operators(t) {
		h := linop.Materialize(op)
		norms := linop.ColumnNorms(op)
		require.Len(t, norms, h.RawMatrix().Cols, name)
		for j, got := range norms {
			want := mat.Norm(h.ColView(j), 2)
			assert.InDelta(t, want, got, 1e-12*want, name)
		}
	}
}

func TestConvolutionMatchesDefinition(t *testing.T) {
	rng := newRand()
	for _, n := range []int{1, 5, 100, 5000} {
		for _, k := range []int{1, 2, 7, 256, 257, 600} {
			x, taps := randomVector(rng, n), randomVector(rng, k)
			full := make([]float64, n+k-1)
			for i, v := range x {
				floats.AddScaled(full[i:i+k], v, taps)
			}
			assert.True(t, floats.EqualApprox(full, apply(convolution(t, taps, n, linop.Full), x), 1e-11), "n=%d k=%d", n, k)
			assert.True(t, floats.EqualApprox(full[(k-1)/2:][:n], apply(convolution(t, taps, n, linop.Same), x), 1e-11), "n=%d k=%d", n, k)
		}
	}
}

func TestDCTMatchesCosines(t *testing.T) {
	for _, n := range []int{1, 2, 3, 8, 13, 17, 34, 45, 101} {
		want := mat.NewDense(n, n, nil)
		want.Apply(func(i, k int, _ float64) float64 {
			return math.Sqrt(float64(min(k+1, 2))/float64(n)) * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(n))
		}, want)
		assert.True(t, mat.EqualApprox(want, linop.Materialize(linop.NewDCT(n)), 1e-13), "n=%d", n)
	}
}

func TestDCTInvertsAtALargePrime(t *testing.T) {
	x, basis := randomVector(newRand(), 50021), linop.NewDCT(50021)
	assert.True(t, floats.EqualApprox(x, apply(basis, adjoint(basis, x)), 1e-11))
}

func TestComposeIsTheMatrixProduct(t *testing.T) {
	for name, b := range operators(t) {
		m, _ := b.Dims()
		a := linop.Gaussian(newRand(), 9, m)
		var want mat.Dense
		want.Mul(a.Matrix(), linop.Materialize(b))
		assert.IsType(t, a, linop.Compose(a, b), name)
		assert.True(t, mat.EqualApprox(&want, linop.Materialize(linop.Compose(a, b)), 1e-12), name)
		assert.True(t, mat.EqualApprox(&want, linop.Materialize(linop.Compose(opaque{a}, b)), 1e-12), name)
	}
}

func TestGaussianHasUnitColumns(t *testing.T) {
	norms := linop.ColumnNorms(linop.Gaussian(newRand(), 100, 400))
	assert.InDelta(t, 1, floats.Dot(norms, norms)/400, 0.03)
}

func TestConditionedHasItsSpectrum(t *testing.T) {
	for _, shape := range [][2]int{{20, 35}, {35, 20}, {20, 20}} {
		values := singularValues(t, linop.Conditioned(newRand(), shape[0], shape[1], 1000))
		assert.InEpsilon(t, float64(shape[1]), floats.Dot(values, values), 1e-12)
		assert.InEpsilonSlice(t, floats.LogSpan(make([]float64, 20), values[0], values[0]/1000), values, 1e-10)
	}
}

func TestConstructorsCopy(t *testing.T) {
	values := []float64{2}
	for _, op := range []linop.Operator{dense(t, mat.NewDense(1, 1, values)), convolution(t, values, 1, linop.Full), linop.NewDiagonal(values)} {
		values[0] = 5
		assert.Equal(t, []float64{2}, apply(op, []float64{1}), "%T", op)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	matrix := func(h *mat.Dense) error { _, err := linop.NewDense(h); return err }
	filter := func(taps []float64, n int, mode linop.Mode) error {
		_, err := linop.NewConvolution(taps, n, mode)
		return err
	}
	for want, err := range map[string]error{
		"matrix is empty":               matrix(&mat.Dense{}),
		"NaN in row 2, column 1":        matrix(mat.NewDense(2, 2, []float64{1, 2, math.NaN(), 4})),
		"kernel is empty":               filter(nil, 4, linop.Full),
		"value 2 of the kernel is +Inf": filter([]float64{1, math.Inf(1)}, 4, linop.Full),
		"at least 1":                    filter([]float64{1}, 0, linop.Full),
		`"valid"; use full, same`:       filter([]float64{1}, 4, "valid"),
	} {
		require.ErrorContains(t, err, want)
		assert.True(t, fault.IsInput(err), want)
	}
}
