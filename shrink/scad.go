package shrink

// scad is the smoothly clipped absolute deviation, for a > 2:
//
//	P′(x) = λ up to λ, then (aλ − x)/(a − 1) up to aλ, then 0
//	s(y)  = y − λ up to 2λ, then ((a − 1)y − aλ)/(a − 2) up to aλ, then y
type scad struct{ lambda, a float64 }

func newSCAD(lambda float64, shape Shape) (half, error) {
	a := valueOr(shape.A, 3.7)
	if a <= 2 {
		return nil, outOfRange("a", a, "above 2")
	}
	return scad{lambda, a}, nil
}

func (p scad) threshold() float64 { return p.lambda }

func (p scad) shrink(y float64) float64 { return p.prox(y, 1) }

func (p scad) slope(y float64) float64 {
	if y > 2*p.lambda && y <= p.a*p.lambda {
		return (p.a - 1) / (p.a - 2)
	}
	return 1
}

func (p scad) value(x float64) float64 {
	if x <= p.lambda {
		return p.lambda * x
	}
	past := min(x, p.a*p.lambda) - p.lambda
	return p.lambda*p.lambda + past*(p.lambda-past/(2*(p.a-1)))
}

func (p scad) derivative(x float64) float64 {
	return min(p.lambda, max(p.a*p.lambda-x, 0)/(p.a-1))
}

func (p scad) prox(y, step float64) float64 {
	soft, flat := max(y-step*p.lambda, 0), p.a*p.lambda
	switch {
	case step >= p.a-1: // the objective is concave between λ and aλ
		return cheaper(p.value, min(soft, p.lambda), max(y, flat), y, step)
	case soft <= p.lambda:
		return soft
	case y >= flat:
		return y
	}
	return y - step*(flat-y)/(p.a-1-step)
}
