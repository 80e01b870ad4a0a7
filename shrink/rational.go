package shrink

import (
	"fmt"
	"math"
)

// rational is the bounded penalty below, held by b and its kink a/b:
//
//	P(x) = ax/(x + b)      s(y) = largest root of x + ab/(x + b)² = y
//
// The shrinkage is continuous with threshold a/b when 2a ≤ b², and otherwise
// jumps at √(2a) − b/2. Whichever of a and b is not given puts the threshold at λ.
type rational struct{ kink, b, edge float64 }

func newRational(lambda float64, shape Shape) (half, error) {
	b := valueOr(shape.B, 4*lambda) // slope 2 at the threshold, like log and garrote
	if b <= 0 {
		return nil, outOfRange("b", b, "above 0")
	}
	if shape.A == nil {
		if b >= 2*lambda {
			return rational{lambda, b, lambda}, nil
		}
		return rational{(lambda + b/2) / b * (lambda + b/2) / 2, b, lambda}, nil
	}
	a := *shape.A
	if a <= 0 {
		return nil, outOfRange("a", a, "above 0")
	}
	root := math.Sqrt(2 * a)
	switch {
	case shape.B != nil && root <= b:
		return rational{a / b, b, a / b}, nil
	case shape.B != nil:
		return rational{a / b, b, root - b/2}, nil
	case root >= 2*lambda:
		return rational{lambda, a / lambda, lambda}, nil
	case root > lambda:
		b = 2 * (root - lambda)
		return rational{a / b, b, lambda}, nil
	}
	return nil, outOfRange("a", a, fmt.Sprintf("above λ²/2 = %g, unless b is given too", lambda*lambda/2))
}

func (p rational) threshold() float64 { return p.edge }

func (p rational) shrink(y float64) float64 { return p.stationary(y, 1) }

func (p rational) slope(y float64) float64 {
	x := p.shrink(y)
	return 1 / (1 - 2*p.derivative(x)/(x+p.b))
}

func (p rational) value(x float64) float64 {
	return p.kink * (min(x, p.b) * (max(x, p.b) / (x + p.b)))
}

func (p rational) derivative(x float64) float64 {
	ratio := p.b / (x + p.b)
	return p.kink * ratio * ratio
}

func (p rational) prox(y, step float64) float64 {
	edge := step * p.kink
	if 2*edge > p.b {
		edge = math.Sqrt(2*edge)*math.Sqrt(p.b) - p.b/2
	}
	if y <= edge {
		return 0
	}
	return p.stationary(y, step)
}

func (p rational) stationary(y, step float64) float64 {
	x, _ := march(func(x float64) (float64, float64) {
		pull := step * p.derivative(x)
		return x - y + pull, 1 - 2*pull/(x+p.b)
	}, y, 0)
	return max(x, 0)
}
