package shrink

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// The 8-point Gauss-Legendre rule on [0, 1].
var gaussNodes, gaussWeights = func() (nodes, weights [8]float64) {
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	return nodes, weights
}()

// gaussMean returns the mean of a smooth f over [lo, hi].
func gaussMean(f func(float64) float64, lo, hi float64) float64 {
	var mean float64
	for i, node := range gaussNodes {
		mean += gaussWeights[i] * f(lo+node*(hi-lo))
	}
	return mean
}

// simpson is adaptive Simpson quadrature. Unlike a Gauss rule it samples the
// ends of each piece, so no kink or jump of a monotone function escapes it.
type simpson struct {
	f         func(float64) float64
	tolerance float64 // for each piece
	splits    int     // still allowed; bounds the work on a noisy function
}

// integrate returns the signed integral of f from a to b.
func integrate(f func(float64) float64, a, b, tolerance float64) float64 {
	s := simpson{f: f, tolerance: tolerance, splits: 500}
	return s.piece(a, b, f(a), f(a/2+b/2), f(b))
}

func (s *simpson) piece(a, b, fa, fm, fb float64) float64 {
	m := a/2 + b/2
	left, right := s.f(a/2+m/2), s.f(m/2+b/2)
	coarse := (b - a) / 6 * (fa + 4*fm + fb)
	fine := (b - a) / 12 * (fa + 4*left + 2*fm + 4*right + fb)
	if !(math.Abs(fine-coarse) > s.tolerance) || s.splits == 0 {
		return fine + (fine-coarse)/15
	}
	s.splits--
	return s.piece(a, m, fa, left, fm) + s.piece(m, b, fm, right, fb)
}
