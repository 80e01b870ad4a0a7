package kernel

import "math"

// Each function here lets its vector form take as many leading elements as it
// can and does the rest itself. Slices must have one length, and dst may be any
// of the inputs.

// Axpby sets dst = a·x + b·y.
func Axpby[T Float](dst []T, a T, x []T, b T, y []T) {
	mustMatch(len(dst), len(x))
	mustMatch(len(dst), len(y))
	for i := axpbyVector(dst, a, x, b, y); i < len(dst); i++ {
		dst[i] = a*x[i] + b*y[i]
	}
}

// Times sets dst to the elementwise product of x and y.
func Times[T Float](dst, x, y []T) {
	mustMatch(len(dst), len(x))
	mustMatch(len(dst), len(y))
	for i := timesVector(dst, x, y); i < len(dst); i++ {
		dst[i] = x[i] * y[i]
	}
}

// Reciprocal sets dst = 1/(x + offset).
func Reciprocal[T Float](dst, x []T, offset T) {
	mustMatch(len(dst), len(x))
	for i := reciprocalVector(dst, x, offset); i < len(dst); i++ {
		dst[i] = 1 / (x[i] + offset)
	}
}

// SoftThreshold moves each element of x towards zero by threshold, which must
// not be negative, and stops at zero.
func SoftThreshold[T Float](dst, x []T, threshold T) {
	mustMatch(len(dst), len(x))
	for i := softVector(dst, x, threshold); i < len(dst); i++ {
		dst[i] = x[i] - max(-threshold, min(threshold, x[i]))
	}
}

// Convert sets dst = scale·src. It multiplies in float64, so only the result
// has to be within the range of D.
func Convert[D, S Float](dst []D, src []S, scale float64) {
	mustMatch(len(dst), len(src))
	for i := convertVector(dst, src, scale); i < len(dst); i++ {
		dst[i] = D(scale * float64(src[i]))
	}
}

// Dot returns Σ x·y, computed in float64.
func Dot[T Float](x, y []T) float64 {
	mustMatch(len(x), len(y))
	sum, done := dotVector(x, y)
	for i := done; i < len(x); i++ {
		sum += float64(x[i]) * float64(y[i])
	}
	return sum
}

// Sum returns Σ x, computed in float64.
func Sum[T Float](x []T) float64 {
	sum, done := sumVector(x)
	for _, v := range x[done:] {
		sum += float64(v)
	}
	return sum
}

// Results below these are flushed to zero. Products of two larger numbers are
// still normal, and many processors are very slow on subnormal ones.
const (
	tiny32 = 1e-15
	tiny64 = 1e-150
)

func flush[T Float](v T) T {
	tiny := tiny64
	if single[T]() {
		tiny = tiny32
	}
	if math.Abs(float64(v)) < tiny {
		return 0
	}
	return v
}
