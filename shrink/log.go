package shrink

import (
	"errors"
	"math"
)

// logarithmic is Selesnick's log penalty, held by c = 1/a:
//
//	P(x) = (λ/a)·log(1 + ax)      s(y) = larger root of x + λ/(1 + ax) = y
//
// The slope at the threshold is 1/(1 − aλ). For a > 1/λ the shrinkage jumps,
// at a threshold below λ.
type logarithmic struct{ lambda, c float64 }

func newLogarithmic(lambda float64, shape Shape) (half, error) {
	slope := valueOr(shape.Slope, 2)
	c := lambda / (1 - 1/slope)
	switch {
	case shape.A != nil && shape.Slope != nil:
		return nil, errors.New("slope is another way to set a, so give only one of them")
	case slope < 1:
		return nil, outOfRange("slope", slope, "at least 1")
	case shape.A != nil && *shape.A < 0:
		return nil, outOfRange("a", *shape.A, "at least 0")
	case shape.A != nil:
		c = 1 / *shape.A
	}
	if math.IsInf(c, 0) {
		return soft{lambda}, nil
	}
	return logarithmic{lambda, c}, nil
}

func (p logarithmic) threshold() float64 {
	if p.lambda <= p.c {
		return p.lambda
	}
	return lastZero(p.shrink)
}

func (p logarithmic) shrink(y float64) float64 { return p.prox(y, 1) }

func (p logarithmic) slope(y float64) float64 {
	x := p.shrink(y)
	return 1 / (1 - p.derivative(x)/(p.c+x))
}

func (p logarithmic) value(x float64) float64 {
	if ratio := x / p.c; !math.IsInf(ratio, 0) {
		return p.lambda * (p.c * math.Log1p(ratio))
	}
	return p.lambda * (p.c * (math.Log(x) - math.Log(p.c)))
}

func (p logarithmic) derivative(x float64) float64 { return p.lambda * (p.c / (p.c + x)) }

// prox solves x² − (y − c)x − c(y − step·λ) = 0, without cancellation or overflow.
func (p logarithmic) prox(y, step float64) float64 {
	excess, centre := y-step*p.lambda, (y-p.c)/2
	cross := math.Sqrt(p.c) * math.Sqrt(math.Abs(excess))
	switch {
	case excess > 0 && centre >= 0:
		return min(y, centre+math.Hypot(centre, cross))
	case excess > 0:
		return excess * (p.c / (math.Hypot(centre, cross) - centre))
	case centre <= cross:
		return 0
	}
	x := centre + math.Sqrt(centre-cross)*math.Sqrt(centre+cross)
	return cheaper(p.value, 0, x, y, step)
}
