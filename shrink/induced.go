package shrink

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
)

// ErrNotMonotone is wrapped by the error for a function that falls somewhere.
var ErrNotMonotone = errors.New("the function is not monotone, so it is the prox of no penalty")

// Induced is the penalty P that a monotone shrinkage s stands for when it is
// applied with step γ:
//
//	s(z) = argminₓ ½(z − x)² + γP(x),   P′(x) = (s⁻¹(x) − x)/γ,   P(0) = 0.
//
// s need not be odd or continuous, nor have a dead zone. Across a jump many
// penalties share the prox s, and this is the least of them: for hard
// thresholding it is λ|x| − x²/2 up to λ, not the ℓ0 penalty. If s never
// reaches 0, P is 0 at s(0) instead.
//
// It is safe for concurrent use if s is.
type Induced struct {
	s          func(float64) float64
	step       float64
	nodes      []node // by rising z
	origin     int    // the node at z = 0
	offset     float64
	conditions Conditions
}

// node is a point x = s(z) of the graph, with γP(x) up to a constant.
type node struct{ z, x, cost float64 }

// Induce returns the penalty that the shrinkage s stands for at the given
// step. It examines s on [−reach, reach], at points about 1% apart down to
// reach/10⁹, and takes it on trust beyond.
func Induce(s func(z float64) float64, reach, step float64) (*Induced, error) {
	if s == nil {
		return nil, fault.Inputf("there is no shrinkage function")
	}
	if !(reach >= 1e-150 && reach <= 1e150) {
		return nil, fault.Input(outOfRange("the reach of the shrinkage", reach, "between 1e-150 and 1e150"))
	}
	const perOctave, octaves = 64, 30
	z := []float64{0}
	for i := range perOctave * octaves {
		v := reach * math.Exp2(-float64(i)/perOctave)
		z = append(z, v, -v)
	}
	return induce(s, z, step)
}

// induce examines s at the points z, which include 0.
func induce(s func(float64) float64, z []float64, step float64) (*Induced, error) {
	if !(step > 0) || math.IsInf(step, 0) {
		return nil, fault.Input(outOfRange("the step", step, "finite and above 0"))
	}
	slices.Sort(z)
	p := &Induced{s: s, step: step}
	for _, v := range slices.Compact(z) {
		x := s(v)
		if !numeric.Finite(x) {
			return nil, fault.Inputf("the shrinkage is %g at %g, but must be finite", x, v)
		}
		if v == 0 {
			p.origin = len(p.nodes)
		}
		p.nodes = append(p.nodes, node{z: v, x: x})
	}
	if err := p.checkMonotone(); err != nil {
		return nil, err
	}
	for i := p.origin + 1; i < len(p.nodes); i++ {
		p.nodes[i] = p.advance(p.nodes[i-1], p.nodes[i].z, p.nodes[i].x)
	}
	for i := p.origin - 1; i >= 0; i-- {
		p.nodes[i] = p.advance(p.nodes[i+1], p.nodes[i].z, p.nodes[i].x)
	}
	if cost := p.cost(0); !math.IsInf(cost, 0) {
		p.offset = cost
	}
	p.conditions = p.examine()
	return p, nil
}

// Conditions reports which conditions of Chartrand's theorem the shrinkage meets.
func (p *Induced) Conditions() Conditions { return p.conditions }

// Value returns P(x). It is +Inf beyond the range of a bounded shrinkage, such
// as at x < 0 for one that is never negative.
func (p *Induced) Value(x float64) float64 { return (p.cost(x) - p.offset) / p.step }

// Derivative returns P′(x), or at a kink the subgradient nearest to 0. It is
// ±Inf where Value is infinite.
func (p *Induced) Derivative(x float64) float64 {
	at := p.s(x)
	if at == x {
		return 0
	}
	// Walking from z = x, the first point of s⁻¹(x) is the nearest.
	return (p.invert(node{z: x, x: at}, x) - x) / p.step
}

func (p *Induced) cost(x float64) float64 {
	// Start from the last node short of x, on the way out from the origin.
	from := p.nodes[p.origin]
	if outward := p.nodes[p.origin+1:]; x > from.x {
		from = p.nodes[p.origin+sort.Search(len(outward), func(i int) bool { return outward[i].x >= x })]
	} else if x < from.x {
		from = p.nodes[sort.Search(p.origin, func(i int) bool { return p.nodes[i].x > x })]
	}
	z := p.invert(from, x)
	if math.IsInf(z, 0) {
		return math.Inf(1)
	}
	// Doubling strides keep the quadrature accurate far beyond the nodes.
	for from.z != 0 && z/from.z > 2 {
		from = p.advance(from, 2*from.z, p.s(2*from.z))
	}
	return p.advance(from, z, x).cost
}

// invert goes along the graph from a node and returns the z at which s reaches
// x, or ±Inf if it never does.
func (p *Induced) invert(from node, x float64) float64 {
	if x == from.x || math.IsNaN(x) {
		return from.z
	}
	direction := math.Copysign(1, x-from.x)
	short := func(z float64) bool { return direction*p.s(z) < direction*x }
	end := from.z
	for stride := max(math.Abs(x-from.x), math.Abs(from.z)/64); short(end); stride *= 2 {
		if end = from.z + direction*stride; math.IsInf(end, 0) {
			return end
		}
	}
	return direction * lastWhere(func(v float64) bool { return short(direction * v) }, direction*from.z, direction*end)
}

// advance returns the node at (z, x), adding ∫ (s⁻¹(t) − t) dt by parts so that
// only s is evaluated. An error in z changes the result to second order only.
func (p *Induced) advance(from node, z, x float64) node {
	rise := x - from.x
	if rise == 0 {
		return node{z, x, from.cost}
	}
	tolerance := math.Abs(z-from.z) * (1e-13*math.Abs(rise) + 1e-15*max(math.Abs(x), math.Abs(z)))
	area := integrate(func(t float64) float64 { return x - p.s(t) }, from.z, z, tolerance)
	return node{z, x, from.cost + area + rise*(from.z-from.x-rise/2)}
}
