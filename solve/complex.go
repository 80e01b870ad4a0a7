package solve

import (
	"math"
	"slices"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// A complex x holds its real parts and then its imaginary parts, and pays
// Σ wₙP(|xₙ|). Its prox and its optimality conditions are the real ones along each
// coefficient's own phase.

// leastMagnitude stands in for zero, which has no phase.
const leastMagnitude = 1e-160

func (s *system) checkComplex(p Problem) error {
	switch re, im := kernel.Halves(p.Weights); {
	case !s.complex:
	case p.NonNegative:
		return fault.Inputf("complex coefficients cannot be non-negative")
	case !slices.Equal(re, im):
		return fault.Inputf("the two parts of a complex coefficient must have the same weight")
	}
	return nil
}

// magnitude returns |x| for the coefficient that element j belongs to.
func (s *system) magnitude(x []float64, j int) float64 {
	if !s.complex {
		return math.Abs(x[j])
	}
	other := x[(j+len(x)/2)%len(x)]
	return math.Sqrt(x[j]*x[j] + other*other)
}

// magnitudes returns a complex x as its magnitudes, and a real one as it is.
func (s *system) magnitudes(x []float64) []float64 {
	if !s.complex {
		return x
	}
	return kernel.Abs(x)
}

// peak returns the largest magnitude.
func (s *system) peak(x []float64) float64 {
	if !s.complex {
		return peak(x)
	}
	re, im := kernel.Halves(x)
	largest := 0.0
	for j, v := range re {
		if v = v*v + im[j]*im[j]; v > largest {
			largest = v
		}
	}
	return math.Sqrt(largest)
}

func (o *objective) proxMagnitudes(x, z []float64, step float64, scale []float64, stage float64) {
	const chunk = 256
	var before, after [chunk]float64
	for from, n := 0, len(z)/2; from < n; from += chunk {
		to := min(from+chunk, n)
		a, gain, scales := before[:to-from], after[:to-from], scale
		if scale != nil {
			scales = scale[from:to]
		}
		kernel.Magnitudes(a, z[from:to], z[n+from:n+to], leastMagnitude)
		o.proxReal(gain, a, step, scales, stage)
		kernel.Reciprocal(a, a, 0)
		kernel.Times(gain, gain, a)
		kernel.Times(x[from:to], z[from:to], gain)
		kernel.Times(x[n+from:n+to], z[n+from:n+to], gain)
	}
}

// complexViolation turns each entry of g by the phase of its coefficient. The part
// along it must meet the real condition, and the part across must vanish.
func (o *objective) complexViolation(x, g []float64) float64 {
	worst, n := 0.0, len(x)/2
	for j, a := range o.magnitudes(x) {
		var miss float64
		if a == 0 {
			miss = o.miss(j, 0, o.magnitude(g, j))
		} else {
			cos, sin := x[j]/a, x[n+j]/a
			miss = math.Hypot(o.miss(j, a, cos*g[j]+sin*g[n+j]), cos*g[n+j]-sin*g[j])
		}
		if miss > worst {
			worst = miss
		}
	}
	return worst
}

// complexFreedom returns the degrees of freedom of complex LASSO's solution. A
// non-zero coefficient has one along its phase. Across it the penalty curves by λ/|x|,
// so it has only the share c/(c + λ/|x|) of another, where c is what the other
// coefficients leave of its column's energy.
func (l *lassoPath) complexFreedom(lambda float64) float64 {
	const halvings = 20
	s := l.parts[0].system()
	var stiffness []float64
	for i := range rowsOf(l.x) {
		for j, a := range s.magnitudes(l.x.RawRowView(i)) {
			if a > 0 {
				stiffness = append(stiffness, entryOrOne(l.problem.Weights, j)*lambda/a/s.columns[j])
			}
		}
	}
	low, high := 0.0, 1.0 // bound the share of the measurements that is left
	for range halvings {
		left, used := (low+high)/2, 0.0
		for _, k := range stiffness {
			used += 1 + left/(left+k)
		}
		if used > (1-left)*l.values {
			high = left
		} else {
			low = left
		}
	}
	return (1 - high) * l.values
}
