package shrink

import "math"

// pShrink is Chartrand's p-shrinkage for p ≤ 1, which is soft thresholding at
// p = 1, the garrote at p = 0, and nears hard thresholding as p → −∞. With
// t = y/λ, its penalty is known in terms of y:
//
//	s(y) = y − λtᵖ⁻¹      P(s(y)) = λ²((tᵖ − 1)/p + (1 − t²ᵖ⁻²)/2)
type pShrink struct{ lambda, p float64 }

func newPShrink(lambda float64, shape Shape) (half, error) {
	p := valueOr(shape.P, 0.5)
	switch {
	case p > 1:
		return nil, outOfRange("p", p, "at most 1")
	case p == 1:
		return soft{lambda}, nil
	case p == 0:
		return garrote{lambda}, nil
	}
	return pShrink{lambda, p}, nil
}

func (p pShrink) threshold() float64 { return p.lambda }

// at returns s(y), y − s(y) and s′(y) at y = λ + d. Working from d keeps the
// digits of a small s.
func (p pShrink) at(d float64) (x, bias, slope float64) {
	y := p.lambda + d
	if d < p.lambda/16 {
		exponent := (p.p - 1) * math.Log1p(d/p.lambda)
		x, bias = d-p.lambda*math.Expm1(exponent), p.lambda*math.Exp(exponent)
	} else {
		bias = p.lambda * power(y/p.lambda, p.p-1)
		x = y - bias
	}
	return x, bias, 1 + (1-p.p)*bias/y
}

func (p pShrink) shrink(y float64) float64 {
	x, _, _ := p.at(y - p.lambda)
	return min(x, y)
}

func (p pShrink) slope(y float64) float64 {
	_, _, slope := p.at(y - p.lambda)
	return slope
}

// balance returns, as a function of d, s + step·(u − s) − y at u = λ + d. Its
// roots give the stationary points s(u) of the prox. It is concave for a step
// below 1 and convex above.
func (p pShrink) balance(y, step, d float64) (value, slope float64) {
	x, bias, slope := p.at(d)
	return x - y + step*bias, slope + step*(1-slope)
}

// preimage returns the d of the prox for a step up to 1. Step 0 inverts s.
func (p pShrink) preimage(y, step float64) float64 {
	d, _ := march(func(d float64) (float64, float64) { return p.balance(y, step, d) },
		max(y-p.lambda, 0), math.Inf(1))
	return max(d, 0)
}

func (p pShrink) value(x float64) float64 {
	d := p.preimage(x, 0)
	logT := math.Log1p(d / p.lambda)
	if math.IsInf(logT, 0) {
		logT = math.Log(d) - math.Log(p.lambda)
	}
	return p.lambda * (p.lambda * (math.Expm1(p.p*logT)/p.p - math.Expm1((2*p.p-2)*logT)/2))
}

func (p pShrink) derivative(x float64) float64 {
	_, bias, _ := p.at(p.preimage(x, 0))
	return bias
}

func (p pShrink) prox(y, step float64) float64 {
	if step <= 1 {
		x, _, _ := p.at(p.preimage(y, step))
		return min(x, y)
	}
	d, found := march(func(d float64) (float64, float64) { return p.balance(y, step, d) }, y-p.lambda, 0)
	if !found || d <= 0 {
		return 0
	}
	x, _, _ := p.at(d)
	if y > step*p.lambda {
		return min(x, y)
	}
	return cheaper(p.value, 0, x, y, step)
}
