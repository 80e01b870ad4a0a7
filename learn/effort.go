package learn

import (
	"math"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/linop"
)

// Effort is an amount of work to spend on a Filters network. It is counted in
// arithmetic and not on the clock, so that runs repeat.
type Effort string

// On two cores with AVX-512, these take about 10 seconds, a minute and ten minutes.
const (
	Quick    Effort = "quick"
	Normal   Effort = "normal"
	Thorough Effort = "thorough"
)

// A budget is what an effort buys.
type budget struct {
	work float64 // in the units of cost
	// side is that of an image's filters. The depth is for an operator that loses
	// nothing but to noise, and for one that must fill in what it does not measure.
	side, shallow, deep int
	groups              int // in a batch
}

var budgets = map[Effort]budget{
	Quick:    {work: 12e9, side: 5, shallow: 8, deep: 10, groups: 4},
	Normal:   {work: 90e9, side: 5, shallow: 12, deep: 16, groups: 4},
	Thorough: {work: 1000e9, side: 7, shallow: 10, deep: 20, groups: 4},
}

// workOn returns the work that a problem deserves. A model for one short length of
// signal has little to learn.
func (b budget) workOn(c *calibration) float64 {
	const fullLength = 256
	if _, n := c.network.Operator.Dims(); n < fullLength {
		return b.work * math.Pow(float64(n)/fullLength, 1.5)
	}
	return b.work
}

// cost models the time of one example's gradient, in nanoseconds of a fast core.
func (c *calibration) cost(layers, filters int, window linop.Shape) float64 {
	const perTap, perFilter, perSample = 0.075, 0.7, 2
	op := c.network.Operator
	shape := linop.ShapeOf(op)
	positions := float64(shape.Rows * (shape.Cols + window.Rows - 1))
	bank := positions * (perSample + float64(filters)*(perFilter+perTap*float64(window.Len())))
	return float64(layers) * (bank + stepCost(op))
}

// stepCost is the cost of a data step, forward and backward.
func stepCost(op linop.Operator) float64 {
	m, n := op.Dims()
	switch can := ability.Of(op); {
	case can.Selection != nil:
		return 0
	case can.Entries != nil:
		return 0.07 * float64(min(m, n)*n)
	case can.Frequencies != nil || can.Saved.Mode == string(linop.Circular):
		return 6 * float64(n)
	}
	return 35 * float64(n)
}
