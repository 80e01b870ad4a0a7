package shrink

import "math"

// hard is the ℓ0 penalty and hard thresholding:
//
//	P(x) = λ²/2 for x ≠ 0      s(y) = y
type hard struct{ lambda float64 }

func newHard(lambda float64, _ Shape) (half, error) { return hard{lambda}, nil }

func (p hard) threshold() float64       { return p.lambda }
func (p hard) shrink(y float64) float64 { return y }
func (p hard) slope(float64) float64    { return 1 }
func (p hard) value(float64) float64    { return p.lambda * p.lambda / 2 }

func (p hard) derivative(x float64) float64 {
	if x == 0 {
		return math.Inf(1)
	}
	return 0
}

func (p hard) prox(y, step float64) float64 {
	if y <= p.lambda*math.Sqrt(step) {
		return 0
	}
	return y
}
