package solve

import (
	"math"
	"slices"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/shrink"
)

// objective is F(x) = ½‖y − Hx‖² + Σ wₙP(xₙ). Every solver takes its prox, its
// cost and its optimality conditions from here.
type objective struct {
	*system
	penalty     shrink.Penalty
	weights     []float64 // nil for all ones
	nonNegative bool

	l1   bool
	kink float64 // P′(0⁺)
	// level is the entry of Hᵀ(y − Hx) at which a coefficient of weight 1 leaves
	// zero: the λ of the LASSO that is most like this problem.
	level float64
	// weight is the median of the positive weights, or 0 if there is none.
	weight float64
}

func newObjective(s *system, p Problem) (*objective, error) {
	if p.Penalty == nil {
		return nil, fault.Inputf("the problem has no penalty")
	}
	weight, err := medianWeight(p.Weights, s.n)
	if err != nil {
		return nil, err
	}
	if err := s.checkComplex(p); err != nil {
		return nil, err
	}
	level := s.level(p.Penalty)
	return &objective{
		system: s, penalty: p.Penalty, weights: p.Weights, nonNegative: p.NonNegative,
		l1: shrink.IsL1(p.Penalty), kink: p.Penalty.Kink(), level: level, weight: weight,
	}, nil
}

func (s *system) level(p shrink.Penalty) float64 {
	if shrink.IsL1(p) {
		return p.Threshold()
	}
	return shrink.DeadZone(p, 1/s.meanColumn) * s.meanColumn
}

// medianWeight checks the weights and returns the median of the positive ones.
func medianWeight(weights []float64, n int) (float64, error) {
	if weights == nil {
		return 1, nil
	}
	if len(weights) != n {
		return 0, fault.Inputf("there are %d weights, but a signal has %d coefficients; give one for each", len(weights), n)
	}
	if j := slices.IndexFunc(weights, func(w float64) bool { return !(w >= 0 && numeric.Finite(w)) }); j >= 0 {
		return 0, fault.Inputf("weight %d is %g; weights must be finite and at least 0", j+1, weights[j])
	}
	positive := slices.DeleteFunc(slices.Clone(weights), func(w float64) bool { return w == 0 })
	if len(positive) == 0 {
		return 0, nil
	}
	slices.Sort(positive)
	return positive[(len(positive)-1)/2], nil
}

func entryOrOne(v []float64, j int) float64 {
	if v == nil {
		return 1
	}
	return v[j]
}

// prox sets x to the prox of step·scaleₙ·P at z; a nil scale is all ones. While
// a signal is on its approach, stage > 0 and stage·|x| stands in for P.
func (o *objective) prox(x, z []float64, step float64, scale []float64, stage float64) {
	if o.complex {
		o.proxMagnitudes(x, z, step, scale, stage)
	} else {
		o.proxReal(x, z, step, scale, stage)
	}
}

func (o *objective) proxReal(x, z []float64, step float64, scale []float64, stage float64) {
	if o.l1 && stage == 0 {
		stage = o.level
	}
	switch {
	case !o.l1 && stage == 0:
		o.shrink(x, z, step, scale)
	case scale == nil:
		kernel.SoftThreshold(x, z, step*stage)
	default:
		for j, v := range z {
			x[j] = v - math.Copysign(min(math.Abs(v), step*stage*scale[j]), v)
		}
	}
	if o.nonNegative { // P is even, so the constrained prox is the positive part
		positivePart(x)
	}
}

// shrink skips the call for most zeros: whatever the penalty, its prox at step t
// is zero up to min(t, √t) times its threshold.
func (o *objective) shrink(x, z []float64, step float64, scale []float64) {
	dead := 0.0
	if scale == nil {
		dead = o.penalty.Threshold() * min(step, math.Sqrt(step))
	}
	for j, v := range z {
		if x[j] = 0; !(math.Abs(v) <= dead) {
			x[j] = o.penalty.Prox(v, step*entryOrOne(scale, j))
		}
	}
}

func positivePart(x []float64) {
	for j, v := range x {
		x[j] = max(v, 0)
	}
}

// cost returns F(x), given the residual y − Hx.
func (o *objective) cost(x, residual []float64) float64 {
	total := energy(residual) / 2
	for j, v := range o.magnitudes(x) {
		if v != 0 {
			total += entryOrOne(o.weights, j) * o.penalty.Value(v)
		}
	}
	return total
}

// flat reports whether the penalty stops growing, as hard, firm and scad do.
func (o *objective) flat() bool {
	threshold := o.penalty.Threshold()
	return o.penalty.Derivative(20*threshold) < 1e-6*threshold
}

// pull returns how strongly g, an entry of Hᵀ(y − Hx), draws a coefficient away
// from zero in a direction that is allowed.
func (o *objective) pull(g float64) float64 {
	if o.nonNegative {
		return max(g, 0)
	}
	return math.Abs(g)
}

// violation returns the largest distance of an entry of g = Hᵀ(y − Hx) from
// wₙ∂P(xₙ), where a stationary point has it.
func (o *objective) violation(x, g []float64) float64 {
	if o.complex {
		return o.complexViolation(x, g)
	}
	worst := 0.0
	for j, v := range x {
		if miss := o.miss(j, v, g[j]); miss > worst {
			worst = miss
		}
	}
	return worst
}

// miss is that distance for coefficient j. It is negative for a zero with room to spare.
func (o *objective) miss(j int, x, g float64) float64 {
	switch w := entryOrOne(o.weights, j); {
	case w == 0 && x != 0:
		return math.Abs(g)
	case x != 0 && o.l1:
		return math.Abs(g - math.Copysign(w*o.kink, x))
	case x != 0:
		return math.Abs(g - w*o.penalty.Derivative(x))
	case numeric.Finite(o.kink):
		return o.pull(g) - w*o.kink
	default: // every zero is stationary, so ask more: that ISTA would keep it
		l := o.lipschitz()
		return l * o.penalty.Prox(o.pull(g)/l, w/l)
	}
}

// strongestPull returns the least λ at which LASSO's bound |gₙ| ≤ λwₙ holds for
// every penalized coefficient.
func (o *objective) strongestPull(g []float64) float64 {
	strongest := 0.0
	for j, v := range o.magnitudes(g) {
		if w := entryOrOne(o.weights, j); w > 0 && o.pull(v) > strongest*w {
			strongest = o.pull(v) / w
		}
	}
	return strongest
}

// hasGap reports whether a multiple of the residual is a useful dual point. An
// unpenalized coefficient would force that multiple to zero.
func (o *objective) hasGap() bool { return o.l1 && o.level > 0 && !slices.Contains(o.weights, 0) }

// gap returns LASSO's duality gap at the dual point θ = s·(y − Hx), with s ≤ 1 as
// large as is feasible. It is summed from terms that are each at least zero.
func (o *objective) gap(x, residual, g []float64) float64 {
	s := o.level / max(o.level, o.strongestPull(g))
	total := (1 - s) * (1 - s) * energy(residual) / 2
	for j, v := range o.magnitudes(x) {
		agreement := s * g[j] * x[j]
		if o.complex {
			agreement += s * g[o.n/2+j] * x[o.n/2+j]
		}
		total += entryOrOne(o.weights, j)*o.level*math.Abs(v) - agreement
	}
	return max(total, 0)
}
