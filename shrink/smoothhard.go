package shrink

import (
	"math"
	"sort"
	"sync"
)

// smoothHard is Chartrand's smooth approximation of hard thresholding:
//
//	s(y) = y·exp(−E)      E = α/(exp((y − λ)/b) − 1)²
//
// The default b = λ makes it scale-free; b = 1 is the formula as published.
// The penalty has no closed form. With u = s⁻¹(x),
//
//	P(x) = xu − x²/2 − ∫₀ᵘ s = ∫₀ᵘ (y − s) − (u − x)²/2.
type smoothHard struct {
	lambda, alpha, b float64
	identity         float64 // from here on s(y) rounds to y
	tables           func() *smoothHardTables
}

// smoothHardTables holds what the penalty needs, but the shrinkage does not.
type smoothHardTables struct {
	edges    []float64 // of panels over which E changes little
	kept     []float64 // ∫ s from 0 to each edge, over λ
	removed  []float64 // ∫ (y − s) from 0 to each edge, over λ
	steepest float64   // s is convex below this point and concave above
}

const (
	underflowExponent  = 750   // exp(−E) is 0 above it
	negligibleExponent = 1e-17 // exp(−E) is 1 below it
)

func newSmoothHard(lambda float64, shape Shape) (half, error) {
	p := &smoothHard{lambda: lambda, alpha: valueOr(shape.Alpha, 0.01), b: valueOr(shape.B, lambda)}
	if p.alpha < 1e-12 || p.alpha > 1e12 {
		return nil, outOfRange("alpha", p.alpha, "between 1e-12 and 1e12")
	}
	if p.b <= 0 {
		return nil, outOfRange("b", p.b, "above 0")
	}
	p.identity = p.where(negligibleExponent)
	p.tables = sync.OnceValue(p.tabulate)
	return p, nil
}

func (p *smoothHard) threshold() float64 { return p.lambda }

// where returns the y at which E takes the given value.
func (p *smoothHard) where(exponent float64) float64 {
	return p.lambda + p.b*math.Log1p(math.Sqrt(p.alpha/exponent))
}

// exponent returns E and −dE/dy.
func (p *smoothHard) exponent(y float64) (e, fall float64) {
	inverse := 1 / math.Expm1((y-p.lambda)/p.b)
	e = p.alpha * inverse * inverse
	return e, 2 * e * (1 + inverse) / p.b
}

func (p *smoothHard) shrink(y float64) float64 {
	if y >= p.identity {
		return y
	}
	e, _ := p.exponent(y)
	return y * math.Exp(-e)
}

// bias is y − s(y).
func (p *smoothHard) bias(y float64) float64 {
	e, _ := p.exponent(y)
	return -y * math.Expm1(-e)
}

func (p *smoothHard) slope(y float64) float64 {
	_, slope := p.balance(0, 0, y)
	return slope
}

// balance returns s + step·(u − s) − y and its slope in u. Its roots give the
// stationary points s(u) of the prox.
func (p *smoothHard) balance(y, step, u float64) (value, slope float64) {
	e, fall := p.exponent(u)
	if e > underflowExponent {
		return step*u - y, step
	}
	gain := math.Exp(-e)
	x, slope := u*gain, gain*(1+u*fall)
	return x - y + step*(u-x), slope + step*(1-slope)
}

// preimage returns the u of the prox for a step up to 1. Step 0 inverts s.
func (p *smoothHard) preimage(y, step float64) float64 {
	if y >= p.identity {
		return y
	}
	start := max(y, p.tables().steepest)
	return bracketed(func(u float64) (float64, float64) { return p.balance(y, step, u) }, start, p.lambda, p.identity)
}

func (p *smoothHard) derivative(x float64) float64 {
	if x == 0 {
		return p.lambda
	}
	return p.bias(p.preimage(x, 0))
}

func (p *smoothHard) value(x float64) float64 {
	t := p.tables()
	u := p.preimage(x, 0)
	i := max(sort.SearchFloat64s(t.edges, u)-1, 0)
	if i == len(t.edges)-1 {
		return p.lambda * t.removed[i]
	}
	// Each form is free of cancellation on its own side.
	if x < u/2 {
		return x*(u-x/2) - p.lambda*(t.kept[i]+p.area(p.shrink, t.edges[i], u))
	}
	return p.lambda*(t.removed[i]+p.area(p.bias, t.edges[i], u)) - (u-x)*(u-x)/2
}

func (p *smoothHard) prox(y, step float64) float64 {
	if step <= 1 {
		return min(p.shrink(p.preimage(y, step)), y)
	}
	// The balance rises, may fall around the steepest point, and rises again, so
	// there is at most one local minimum on each side of that point.
	balance := func(u float64) (float64, float64) { return p.balance(y, step, u) }
	steepest := p.tables().steepest
	near, far, hasNear := 0.0, 0.0, y <= step*p.lambda
	if !hasNear && y < step*steepest {
		var u float64
		if u, hasNear = march(balance, p.lambda, steepest); hasNear {
			near = p.shrink(u)
		}
	}
	if y > steepest {
		if u, found := march(balance, y, steepest); found {
			far = p.shrink(u)
		}
	}
	switch {
	case hasNear:
		return cheaper(p.value, near, far, y, step)
	case far == 0: // rounding put the only root beyond the reach of both searches
		return p.shrink(steepest)
	}
	return far
}

// area integrates f/λ over a panel or part of one. Dividing by λ keeps the
// tables within range at any scale.
func (p *smoothHard) area(f func(float64) float64, lo, hi float64) float64 {
	return (hi - lo) / p.lambda * gaussMean(f, lo, hi)
}

func (p *smoothHard) tabulate() *smoothHardTables {
	t := &smoothHardTables{edges: []float64{p.lambda}, kept: []float64{0}, removed: []float64{p.lambda / 2}}
	for e := float64(underflowExponent); e > negligibleExponent/4; e -= min(4, e/3) {
		last := len(t.edges) - 1
		lo, hi := t.edges[last], p.where(e)
		t.edges = append(t.edges, hi)
		t.kept = append(t.kept, t.kept[last]+p.area(p.shrink, lo, hi))
		t.removed = append(t.removed, t.removed[last]+p.area(p.bias, lo, hi))
	}
	t.steepest = lastWhere(p.isConvexAt, p.lambda, p.identity)
	return t
}

// isConvexAt reports the sign of s″ = exp(−E)·f·(2 + y(f + f′/f)), with f = −E′.
func (p *smoothHard) isConvexAt(y float64) bool {
	e, fall := p.exponent(y)
	inverse := math.Sqrt(e / p.alpha)
	return e > underflowExponent || 2+y*(fall-(2+3*inverse)/p.b) > 0
}
