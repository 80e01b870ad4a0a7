package linop_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
)

// assertBound checks that got is not under want and within slack of it.
func assertBound(t *testing.T, want, got, slack float64, name string) {
	t.Helper()
	assert.GreaterOrEqual(t, got, want*(1-1e-14), name)
	assert.LessOrEqual(t, got, want*(1+slack), name)
}

func TestSquaredNormIsTightAndNeverUnder(t *testing.T) {
	for name, op := range operators(t) {
		assertBound(t, math.Pow(singularValues(t, op)[0], 2), linop.SquaredNorm(op), 1e-10, name)
	}
	rng := newRand()
	for range 100 {
		op := linop.Gaussian(rng, 1+rng.IntN(60), 1+rng.IntN(60))
		assertBound(t, math.Pow(singularValues(t, op)[0], 2), linop.SquaredNorm(op), 1e-10, "random")
	}
}

func TestSquaredNormAtAnyScale(t *testing.T) {
	for _, scale := range []float64{0, 1e-100, 1e-20, 1, 1e20, 1e100} {
		op := dense(t, mat.NewDiagDense(2, []float64{3 * scale, scale}))
		assertBound(t, 9*scale*scale, linop.SquaredNorm(op), 1e-10, "diag(3, 1)")
	}
}

func TestSquaredNormOfAwkwardSpectra(t *testing.T) {
	for _, gap := range []float64{0, 1e-13, 1e-10, 1e-7, 1e-4} {
		entries := floats.Span(make([]float64, 200), 0, 0.9)
		entries[3], entries[150] = 1, 1-gap
		assertBound(t, 1, linop.SquaredNorm(opaque{linop.NewDiagonal(entries)}), 0.003, "close pair")
	}
	assertBound(t, 1, linop.SquaredNorm(opaque{linop.NewDCT(100)}), 1e-10, "orthonormal")
	assertBound(t, 1, linop.SquaredNorm(opaque{linop.NewDiagonal(floats.Span(make([]float64, 20000), 0, 1))}), 0.003, "continuum")
}

// The first difference on n samples has ‖H‖² = 2 + 2cos(π/(n+1)).
func TestSquaredNormOfLongConvolutions(t *testing.T) {
	for _, n := range []int{10, 1000, 1_000_000} {
		op := convolution(t, []float64{1, -1}, n, linop.Full)
		assertBound(t, 2+2*math.Cos(math.Pi/float64(n+1)), linop.SquaredNorm(op), 1e-5, "difference")
	}
	// This response, (2 − 2cos ω)(2 + 2cos ω)², peaks between samples, at cos ω = ⅓.
	op := convolution(t, []float64{1, 1, -1, -1}, 1_000_000, linop.Same)
	assertBound(t, 256.0/27, linop.SquaredNorm(op), 1e-5, "band-pass")
}

func TestSquaredNormOfNaN(t *testing.T) {
	assert.True(t, math.IsNaN(linop.SquaredNorm(opaque{linop.NewDiagonal([]float64{1, math.NaN()})})))
}

// doubled embeds a built-in operator but is another map.
type doubled struct{ *linop.Diagonal }

func (d *doubled) Apply(dst, x []float64)   { d.Diagonal.Apply(dst, x); floats.Scale(2, dst) }
func (d *doubled) Adjoint(dst, y []float64) { d.Apply(dst, y) }

func TestAWrapperDoesNotInheritTheNorm(t *testing.T) {
	inner := linop.NewDiagonal([]float64{3, 1})
	assertBound(t, 9, linop.SquaredNorm(inner), 1e-10, "inner")
	assertBound(t, 36, linop.SquaredNorm(&doubled{inner}), 1e-10, "wrapper")
}

func BenchmarkSquaredNorm(b *testing.B) {
	h := linop.Gaussian(newRand(), 358, 512).Matrix()
	for b.Loop() {
		linop.SquaredNorm(dense(b, h))
	}
}

func BenchmarkConditioned(b *testing.B) {
	for b.Loop() {
		linop.Conditioned(newRand(), 358, 512, 100)
	}
}
