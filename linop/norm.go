package linop

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/internal/numeric"
)

const (
	lanczosSteps     = 300
	lanczosTolerance = 1e-12
	// roundingMargin keeps rounding from taking an estimate below the truth.
	roundingMargin = 5e-11
	minNormal      = 0x1p-1022
)

// SquaredNorm returns L = ‖H‖₂², the largest eigenvalue of HᵀH, which bounds
// the step of a gradient method. It errs upwards, since a step that is too long
// diverges: by about 1e-10 of L where that eigenvalue stands apart from the next,
// and by up to about 1% where many crowd together, as in a long convolution. It
// is NaN if op gives values that are not finite.
func SquaredNorm(op Operator) float64 {
	return memo.Get(op, "squared norm", func() float64 {
		if norm := ability.Of(op).SquaredNorm; norm != nil {
			return norm()
		}
		return lanczos(op)
	})
}

// lanczos bounds the largest eigenvalue of HᵀH from a fixed random start. The
// extreme Ritz value converges without reorthogonalization, so three vectors do.
func lanczos(op Operator) float64 {
	_, n := op.Dims()
	normal := normalMap(op)
	v := Gaussian(rand.New(rand.NewPCG(1, 2)), 1, n).matrix.RawRowView(0)
	floats.Scale(1/floats.Norm(v, 2), v)
	previous, next := make([]float64, n), make([]float64, n)
	var diagonal, offDiagonal []float64
	var value, beta float64
	for step := range lanczosSteps {
		normal(next, v)
		kernel.Axpby(next, 1, next, -beta, previous)
		alpha := kernel.Dot(next, v)
		kernel.Axpby(next, 1, next, -alpha, v)
		beta = floats.Norm(next, 2)
		if !numeric.Finite(alpha) || !numeric.Finite(beta) {
			return math.NaN()
		}
		diagonal, offDiagonal = append(diagonal, alpha), append(offDiagonal, beta)
		if step%4 == 3 || beta <= 1e-6*max(value, alpha) {
			var residual float64
			value, residual = topRitzPair(diagonal, offDiagonal)
			if residual <= lanczosTolerance*value {
				return value * (1 + roundingMargin)
			}
		}
		floats.Scale(1/beta, next)
		previous, v, next = v, next, previous
	}
	// Whatever the spectrum, k steps from a random start fall short by more than
	// the fraction ε with a probability of order √n·exp(−(2k−1)√ε). Make that 1e-9.
	root := math.Log(1e9*math.Sqrt(float64(n))) / (2*lanczosSteps - 1)
	return value / (1 - root*root)
}

// normalMap returns a function that sets dst = HᵀHx.
func normalMap(op Operator) func(dst, x []float64) {
	if normal := ability.Of(op).Normal; normal != nil {
		return normal
	}
	m, _ := op.Dims()
	y := make([]float64, m)
	return func(dst, x []float64) {
		op.Apply(y, x)
		op.Adjoint(dst, y)
	}
}

// topRitzPair returns the largest eigenvalue of the Lanczos tridiagonal matrix
// and the norm of its residual: the last off-diagonal element times the last
// element of the unit eigenvector.
func topRitzPair(diagonal, offDiagonal []float64) (value, residual float64) {
	last := len(diagonal) - 1
	// Dsterf panics if it has to rescale, so hand it numbers near one.
	scale := max(floats.Max(diagonal), floats.Max(offDiagonal), minNormal)
	values, work := make([]float64, len(diagonal)), make([]float64, len(diagonal))
	kernel.Convert(values, diagonal, 1/scale)
	kernel.Convert(work, offDiagonal, 1/scale)
	gonum.Implementation{}.Dsterf(len(values), values, work)
	value = scale * floats.Max(values)
	// The eigenvector grows from its last element to its first, so the
	// recurrence is stable in that direction.
	element, after, norm := 1.0, 0.0, 1.0
	for i := last; i > 0; i-- {
		element, after = ((value-diagonal[i])*element-offDiagonal[i]*after)/offDiagonal[i-1], element
		norm = math.Hypot(norm, element)
	}
	return value, offDiagonal[last] / norm
}
