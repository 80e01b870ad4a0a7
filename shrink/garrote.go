package shrink

import "math"

// garrote is the non-negative garrote:
//
//	s(y) = y − λ²/y      P(x) = λ²·asinh(x/2λ) + λ²x/(√(x² + 4λ²) + x)
type garrote struct{ lambda float64 }

func newGarrote(lambda float64, _ Shape) (half, error) { return garrote{lambda}, nil }

func (p garrote) threshold() float64 { return p.lambda }

func (p garrote) shrink(y float64) float64 { return min(y, (y-p.lambda)*(1+p.lambda/y)) }

func (p garrote) slope(y float64) float64 {
	ratio := p.lambda / y
	return 1 + ratio*ratio
}

// inverse is the y with s(y) = x.
func (p garrote) inverse(x float64) float64 { return x/2 + math.Hypot(x/2, p.lambda) }

func (p garrote) value(x float64) float64 {
	growth := math.Asinh(x / 2 / p.lambda)
	if math.IsInf(growth, 0) {
		growth = math.Log(x) - math.Log(p.lambda)
	}
	return p.lambda * (p.lambda * (growth + x/2/p.inverse(x)))
}

func (p garrote) derivative(x float64) float64 { return p.lambda * (p.lambda / p.inverse(x)) }

// prox solves y = u + (step − 1)λ²/u for u, and returns s(u).
func (p garrote) prox(y, step float64) float64 {
	ratio := p.lambda / y
	discriminant := 0.25 - (step-1)*ratio*ratio
	if discriminant < 0 {
		return 0
	}
	u := y * (0.5 + math.Sqrt(discriminant))
	if math.IsInf(u, 0) { // y is so far below λ that the ratio overflowed
		u = p.lambda * math.Sqrt(1-step)
	}
	x := max(y-step*p.lambda*(p.lambda/u), 0)
	if y > step*p.lambda {
		return x
	}
	return cheaper(p.value, 0, x, y, step)
}
