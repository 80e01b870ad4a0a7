package ability

import "math"

// Complex says which sides of y = Hx are complex. A complex vector is held as its
// real parts and then its imaginary parts, so H is still a real map, and its
// transpose is the conjugate transpose. If x is complex, so is y.
type Complex struct{ X, Y bool }

// Parts is H = Re + i·Im, of two real operators. Im is nil if it is zero.
type Parts struct{ Re, Im Operator }

// DFT marks the samples that y holds of the orthonormal DFT of a complex 1-D
// signal, or of its inverse.
type DFT struct {
	Keep    []bool
	Inverse bool
}

// PartsIn returns how many real numbers make a sample.
func PartsIn(isComplex bool) int {
	if isComplex {
		return 2
	}
	return 1
}

// Samples returns the lengths of y and x, in which a complex number counts once.
func Samples(op Operator) (m, n int) {
	m, n = op.Dims()
	c := Of(op).Complex
	return m / PartsIn(c.Y), n / PartsIn(c.X)
}

// NoiseShare returns the standard deviation of each real number of the noise e
// for σ = 1, where σ² = E|e|².
func NoiseShare(op Operator) float64 {
	if Of(op).Complex.Y {
		return 1 / math.Sqrt2
	}
	return 1
}

// RealPart returns the abilities of the real part of a complex operator, and
// otherwise those of op. They tell what kind of operator it is.
func RealPart(op Operator) *Set {
	if p := Of(op).Parts; p != nil {
		return Of(p.Re)
	}
	return Of(op)
}
