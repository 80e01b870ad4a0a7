package shrink

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/splista/splista/internal/fault"
)

// Conditions tells which hypotheses of Theorem 1 in Chartrand, "Shrinkage
// mappings and their induced penalty functions", a monotone shrinkage s meets.
// They are checked on samples, to about six digits.
type Conditions struct {
	// Odd: s(−z) = −s(z), so P is even.
	Odd bool
	// Continuous: s has no jump, so no other penalty has the same prox.
	Continuous bool
	// DeadZone: s is 0 on [Lower, Upper], an interval around 0, so P has a kink
	// at 0 and estimates are sparse.
	DeadZone     bool
	Lower, Upper float64
	// Increasing: s rises strictly outside the dead zone, so P is differentiable
	// away from 0.
	Increasing bool
	// Shrinks: s(z) lies between 0 and z, so P never falls as |x| grows.
	Shrinks bool
	// Concave: z − s(z) never rises outside the dead zone, so P is concave on
	// each side of 0.
	Concave bool
	// Convex: the slope of s never exceeds 1, so P is convex.
	Convex bool
}

// theorem reports whether every hypothesis of the theorem's first part holds.
func (c Conditions) theorem() bool {
	return c.Odd && c.Continuous && c.DeadZone && c.Increasing && c.Shrinks
}

// String explains, one line a condition, what holds and what follows for P.
func (c Conditions) String() string {
	concave := "P is concave on each side of 0"
	if c.Odd && c.Shrinks {
		concave += " and obeys the triangle inequality"
	}
	var text strings.Builder
	for _, line := range []struct {
		holds              bool
		condition, yes, no string
	}{
		{c.Odd, "s is odd", "P is even", "P treats the two signs differently"},
		{c.Continuous, "s is continuous", "no other penalty has this prox", "s jumps, so several penalties share this prox"},
		{
			c.DeadZone, "s is 0 around 0",
			fmt.Sprintf("on [%.4g, %.4g]: P has a kink at 0, so estimates are sparse", c.Lower, c.Upper),
			"small inputs are not set to 0, so estimates are not exactly sparse",
		},
		{c.Increasing, "s rises strictly elsewhere", "P is differentiable away from 0", "P has a kink at each level where s is flat"},
		{c.Shrinks, "s(z) is between 0 and z", "P never falls as |x| grows", "P falls somewhere as |x| grows"},
		{c.Concave, "z − s(z) never rises there", concave, "P is not concave"},
		{c.Convex, "the slope is at most 1", "P is convex, so every local minimum is global", "P is not convex, so a solver may stop at a local minimum"},
	} {
		answer, follows := "no", line.no
		if line.holds {
			answer, follows = "yes", line.yes
		}
		fmt.Fprintf(&text, "%-27s %-4s %s\n", line.condition, answer, follows)
	}
	switch {
	case c.theorem() && c.Concave:
		text.WriteString("Chartrand's Theorem 1 holds in full.")
	case c.theorem():
		text.WriteString("Chartrand's Theorem 1 holds, but for its part on concavity.")
	default:
		text.WriteString("Chartrand's Theorem 1 does not apply, but s is monotone and so is still the prox of P.")
	}
	return text.String()
}

// slack is how far a value near z may be off without failing a condition. It
// lets through tables and splines that were rounded to float32.
func (p *Induced) slack(z float64) float64 {
	return 1e-6*math.Abs(z) + 1e-12*max(-p.nodes[0].z, p.nodes[len(p.nodes)-1].z)
}

// deepestFall returns the nodes between which f falls most, if it falls at all.
func (p *Induced) deepestFall(nodes []node, f func(node) float64) (from, to node, falls bool) {
	if len(nodes) == 0 {
		return from, to, false
	}
	peak, depth := nodes[0], 0.0
	for _, n := range nodes {
		fall := f(peak) - f(n)
		if fall <= 0 {
			peak = n
		} else if fall > depth && fall > p.slack(n.z)+p.slack(peak.z) {
			from, to, depth = peak, n, fall
		}
	}
	return from, to, depth > 0
}

func (p *Induced) neverFalls(nodes []node, f func(node) float64) bool {
	_, _, falls := p.deepestFall(nodes, f)
	return !falls
}

func (p *Induced) checkMonotone() error {
	from, to, falls := p.deepestFall(p.nodes, func(n node) float64 { return n.x })
	if !falls {
		return nil
	}
	return fault.Inputf("%w: it falls from %.4g at z = %.4g to %.4g at z = %.4g.\n"+
		"To learn one that has a penalty, train with network.monotone: true",
		ErrNotMonotone, from.x, from.z, to.x, to.z)
}

func (p *Induced) examine() Conditions {
	c := Conditions{Odd: true, Continuous: true, Increasing: true, Shrinks: true}
	below, above := p.nodes[:p.origin+1], p.nodes[p.origin:]
	if p.isZero(0, p.nodes[p.origin].x) {
		c.Lower, c.Upper = p.deadEnd(below[0].z), p.deadEnd(above[len(above)-1].z)
	}
	if c.DeadZone = c.Upper-c.Lower > 1e3*p.slack(0); c.DeadZone {
		below = slices.DeleteFunc(slices.Clone(below), func(n node) bool { return n.z >= c.Lower })
		above = slices.DeleteFunc(slices.Clone(above), func(n node) bool { return n.z <= c.Upper })
	} else {
		c.Lower, c.Upper = 0, 0
	}
	for i, n := range p.nodes {
		slack := p.slack(n.z)
		c.Odd = c.Odd && math.Abs(n.x+p.s(-n.z)) <= 2*slack
		c.Shrinks = c.Shrinks && n.x >= min(n.z, 0)-slack && n.x <= max(n.z, 0)+slack
		c.Continuous = c.Continuous && (i == 0 || !p.jumps(p.nodes[i-1], n))
	}
	gain := func(n node) float64 { return n.x - n.z }
	c.Increasing = !p.hasPlateau(below) && !p.hasPlateau(above)
	c.Concave = p.neverFalls(below, gain) && p.neverFalls(above, gain)
	c.Convex = p.neverFalls(p.nodes, func(n node) float64 { return n.z - n.x })
	return c
}

// isZero allows for the rounding of a shrinkage that is computed as z − h(z).
func (p *Induced) isZero(z, x float64) bool {
	return math.Abs(x) <= 1e-14*math.Abs(z)+1e-6*p.slack(0)
}

// deadEnd returns how far s stays 0 on the way from 0 to limit.
func (p *Induced) deadEnd(limit float64) float64 {
	zeroAt := func(size float64) bool {
		z := math.Copysign(size, limit)
		return p.isZero(z, p.s(z))
	}
	return math.Copysign(lastWhere(zeroAt, 0, math.Abs(limit)), limit)
}

func (p *Induced) hasPlateau(nodes []node) bool {
	for i := 1; i < len(nodes); i++ {
		a, b := nodes[i-1], nodes[i]
		if b.z-a.z > 1e3*p.slack(b.z) && b.x-a.x <= 1e-14*math.Abs(b.x) {
			return true
		}
	}
	return false
}

// jumps narrows an interval towards its steeper half, and reports whether a
// rise is left when the width is gone.
func (p *Induced) jumps(a, b node) bool {
	slack := max(p.slack(a.z), p.slack(b.z))
	for b.x-a.x > 10*slack {
		if b.z-a.z <= 1e-7*slack {
			return true
		}
		mid := node{z: a.z/2 + b.z/2}
		if mid.x = p.s(mid.z); mid.x-a.x > b.x-mid.x {
			b = mid
		} else {
			a = mid
		}
	}
	return false
}
