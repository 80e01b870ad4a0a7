package shrink

// firm is firm thresholding and the minimax concave penalty, for a > 1. Past aλ
// the shrinkage is the identity and the penalty is aλ²/2. Up to there,
//
//	s(y) = (y − λ)·a/(a − 1)      P(x) = λx − x²/2a
type firm struct{ lambda, a float64 }

func newFirm(lambda float64, shape Shape) (half, error) {
	a := valueOr(shape.A, 3)
	if a <= 1 {
		return nil, outOfRange("a", a, "above 1")
	}
	return firm{lambda, a}, nil
}

func (p firm) threshold() float64 { return p.lambda }

func (p firm) shrink(y float64) float64 { return p.prox(y, 1) }

func (p firm) slope(y float64) float64 {
	if y > p.a*p.lambda {
		return 1
	}
	return p.a / (p.a - 1)
}

func (p firm) value(x float64) float64 {
	x = min(x, p.a*p.lambda)
	return x * (p.lambda - x/(2*p.a))
}

func (p firm) derivative(x float64) float64 { return max(p.lambda-x/p.a, 0) }

func (p firm) prox(y, step float64) float64 {
	switch {
	case step >= p.a: // the objective is concave up to aλ
		return hard{p.lambda}.prox(y, step*p.a)
	case y >= p.a*p.lambda:
		return y
	}
	return max(y-step*p.lambda, 0) * (p.a / (p.a - step))
}
