package shrink

import "math"

// lp is the ℓp penalty for 0 < p < 1:
//
//	P(x) = a·xᵖ      s(y) = larger root of x + a·p·xᵖ⁻¹ = y
//
// The shrinkage jumps from 0 to j = (2a(1 − p))^(1/(2 − p)) at the threshold
// j(2 − p)/(2 − 2p). By default a puts that threshold at λ.
type lp struct{ p, lambda, jump float64 }

func newLp(lambda float64, shape Shape) (half, error) {
	p := valueOr(shape.P, 0.5)
	if p <= 0 || p >= 1 {
		return nil, outOfRange("p", p, "between 0 and 1 (p-shrink takes any p up to 1)")
	}
	ratio := (2 - 2*p) / (2 - p)
	if shape.A == nil {
		return lp{p, lambda, lambda * ratio}, nil
	}
	if *shape.A <= 0 {
		return nil, outOfRange("a", *shape.A, "above 0")
	}
	jump := math.Pow(*shape.A*(2-2*p), 1/(2-p))
	return lp{p, jump / ratio, jump}, nil
}

func (p lp) threshold() float64 { return p.lambda }

func (p lp) shrink(y float64) float64 { return p.stationary(y, 1) }

func (p lp) slope(y float64) float64 {
	x := p.shrink(y)
	return 1 / (1 - (1-p.p)*p.derivative(x)/x)
}

func (p lp) value(x float64) float64 {
	return p.lambda / (2 - p.p) * (math.Pow(p.jump, 1-p.p) * math.Pow(x, p.p))
}

func (p lp) derivative(x float64) float64 {
	return p.p * p.lambda / (2 - p.p) * power(x/p.jump, p.p-1)
}

// prox uses the fact that the dead zone is λ·step^(1/(2 − p)).
func (p lp) prox(y, step float64) float64 {
	if t := y / p.lambda; step*power(t, p.p-1) >= t {
		return 0
	}
	return p.stationary(y, step)
}

func (p lp) stationary(y, step float64) float64 {
	x, _ := march(func(x float64) (float64, float64) {
		pull := step * p.derivative(x)
		return x - y + pull, 1 - (1-p.p)*pull/x
	}, y, 0)
	return x
}
