package testnet

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
)

// ComplexOperators returns one of each kind, for signals of n samples. The names
// of those that take real signals start with "real".
func ComplexOperators(t testing.TB, n int) map[string]linop.Operator {
	t.Helper()
	rng := rand.New(rand.NewPCG(5, 6))
	must := func(op linop.Operator, err error) linop.Operator {
		require.NoError(t, err)
		return op
	}
	matrix := func() linop.Operator { return linop.Gaussian(rng, 3*n/4, n) }
	filter := func(taps ...float64) linop.Operator { return must(linop.NewConvolution(taps, n, linop.Full)) }
	sparse := func(row int) linop.Operator {
		return must(linop.NewSparse(n, n, []int{row, 1, n - 1}, []int{0, 2, n - 1}, []float64{1, -0.5, 0.7}))
	}
	keep := make([]bool, n)
	for i := range keep {
		keep[i] = rng.Float64() < 0.7
	}
	return map[string]linop.Operator{
		"matrix":               must(linop.NewComplex(matrix(), matrix())),
		"matrix without phase": must(linop.NewComplex(matrix(), nil)),
		"sparse":               must(linop.NewComplex(sparse(0), sparse(3))),
		"kernel":               must(linop.NewComplex(filter(1, 0.5, -0.2), filter(0.3, -0.4, 0.1))),
		"mask":                 must(linop.NewComplex(must(linop.NewMask(linop.Shape{Rows: 1, Cols: n}, keep)), nil)),
		"dft":                  must(linop.NewComplexFourier(keep, false)),
		"idft":                 must(linop.NewComplexFourier(keep, true)),
		"real, by matrix":      must(linop.NewRealToComplex(matrix(), matrix())),
		"real, by kernel":      must(linop.NewRealToComplex(filter(1, 0.5), filter(0.3, -0.4))),
	}
}

// Turned returns rows of complex signals times exp(i·angle).
func Turned(z *mat.Dense, angle float64) *mat.Dense {
	sin, cos := math.Sincos(angle)
	n := z.RawMatrix().Cols / 2
	var turned mat.Dense
	turned.Apply(func(i, j int, v float64) float64 {
		if j < n {
			return cos*v - sin*z.At(i, n+j)
		}
		return cos*v + sin*z.At(i, j-n)
	}, z)
	return &turned
}
