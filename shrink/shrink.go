// Package shrink pairs sparsity penalties with their shrinkage functions, and
// finds the penalty that any monotone shrinkage stands for.
//
// A penalty P and its shrinkage s are tied by
//
//	s(y) = argminₓ ½(y − x)² + P(x),   so that   P′(x) = s⁻¹(x) − x.
//
// [New] builds the closed-form pairs. In all of them λ is the threshold: s(y)
// is 0 exactly when |y| ≤ λ. Default shapes follow λ, so multiplying y and λ
// by c multiplies s by c and P by c².
package shrink

import "math"

// Penalty is a penalty P together with its shrinkage s. The solvers need P to be
// even, 0 at 0, and concave and never falling for x > 0, and they call its
// methods concurrently. Those that [New] returns print as their name and parameters.
type Penalty interface {
	// Shrink returns s(y). At a jump it returns the value nearer to 0.
	Shrink(y float64) float64
	// Slope returns s′(y), which is 0 up to and at the threshold.
	Slope(y float64) float64
	// Value returns P(x).
	Value(x float64) float64
	// Derivative returns P′(x), and 0 at x = 0.
	Derivative(x float64) float64
	// Weight returns x/P′(x), the weight of quadratic majorization. It is 0 at
	// x = 0 and +Inf where P is flat.
	Weight(x float64) float64
	// Prox returns the global minimizer of ½(y − x)² + step·P(x), for step ≥ 0.
	// Step 1 gives Shrink and step 0 the identity.
	Prox(y, step float64) float64
	// Threshold returns the largest y that Shrink sends to 0.
	Threshold() float64
	// Kink returns P′(0⁺). A zero coefficient is locally optimal when its entry
	// of Hᵀ(y − Hx) lies within ±Kink. It is +Inf for hard and lp, where
	// [DeadZone] gives a test that can fail.
	Kink() float64
}

// IsL1 reports whether p is λ|x|, the only convex penalty that New builds.
func IsL1(p Penalty) bool {
	e, ok := p.(*even)
	if !ok {
		return false
	}
	_, ok = e.half.(soft)
	return ok
}

// DeadZone returns the largest y for which p.Prox(y, step) is 0. A zero
// coefficient stays zero under ISTA with that step when its entry of
// Hᵀ(y − Hx) lies within ±DeadZone/step.
func DeadZone(p Penalty, step float64) float64 {
	return lastZero(func(y float64) float64 { return p.Prox(y, step) })
}

// half is a pair on positive, finite arguments.
type half interface {
	threshold() float64
	// shrink and slope are called only above the threshold.
	shrink(y float64) float64
	slope(y float64) float64
	value(x float64) float64
	// derivative(0) is the limit from the right.
	derivative(x float64) float64
	prox(y, step float64) float64
}

// even extends a half to the whole line, and takes the short cuts that hold
// for every pair.
type even struct {
	half  half
	edge  float64 // half.threshold(), which may be costly
	label string
}

func (e *even) String() string     { return e.label }
func (e *even) Threshold() float64 { return e.edge }
func (e *even) Kink() float64      { return e.half.derivative(0) }

func (e *even) Shrink(y float64) float64 {
	size := math.Abs(y)
	switch {
	case size <= e.edge:
		return 0
	case size <= math.MaxFloat64:
		return math.Copysign(e.half.shrink(size), y)
	}
	return y
}

func (e *even) Slope(y float64) float64 {
	if math.Abs(y) <= e.edge {
		return 0
	}
	return e.half.slope(magnitude(y))
}

func (e *even) Value(x float64) float64 {
	if x == 0 {
		return 0
	}
	return e.half.value(magnitude(x))
}

func (e *even) Derivative(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(e.half.derivative(magnitude(x)), x)
}

func (e *even) Weight(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Abs(x) / e.half.derivative(magnitude(x))
}

func (e *even) Prox(y, step float64) float64 {
	// A nondecreasing penalty with threshold λ is at least λx − x²/2 up to λ, so
	// its prox is 0 up to λ·min(step, √step). Most calls of a solver end here.
	size, reach := math.Abs(y), step
	if step > 1 {
		reach = math.Sqrt(step)
	}
	switch {
	case size <= e.edge*reach:
		return 0
	case step == 0 || !(size <= math.MaxFloat64):
		return y
	case step == 1:
		return math.Copysign(e.half.shrink(size), y)
	}
	return math.Copysign(e.half.prox(size, step), y)
}

// magnitude is |x|, with the largest finite number standing in for infinity.
func magnitude(x float64) float64 { return min(math.Abs(x), math.MaxFloat64) }

// cheaper returns whichever of the candidates near ≤ far has the lower
// ½(y − x)² + step·P(x), and near in a tie.
func cheaper(value func(float64) float64, near, far, y, step float64) float64 {
	if far > near && step*((value(far)-value(near))/(far-near)) < y-near/2-far/2 {
		return far
	}
	return near
}
