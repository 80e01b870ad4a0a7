package learn

import (
	"cmp"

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
	// cleaning suits an operator that measures everything, if badly. One that leaves
	// much unmeasured needs many data steps more than it needs large filters.
	cleaning, filling networkSize
	// longest and trialSteps bound the search for the length of a 1-D filter.
	longest, trialSteps int
}

// networkSize is the depth, and the side of an image's filters.
type networkSize struct{ layers, side int }

var budgets = map[Effort]budget{
	Quick:    {12e9, networkSize{8, 5}, networkSize{10, 5}, 32, 25},
	Normal:   {90e9, networkSize{8, 7}, networkSize{16, 5}, 64, 60},
	Thorough: {800e9, networkSize{14, 7}, networkSize{18, 7}, 128, 200},
}

func (s Settings) budget() budget { return budgets[cmp.Or(s.Effort, Normal)] }

// sizeFor returns the size of network for a problem. A 1-D signal has long, costly
// filters, so unless it is short it gets the shallower one.
func (b budget) sizeFor(c *calibration) networkSize {
	op := c.network.Operator
	if c.denoising() || !c.short() && (ability.Of(op).Filter != nil || linop.ShapeOf(op).Rows == 1) {
		return b.cleaning
	}
	return b.filling
}

// short reports whether the signals are so short that layers are cheap, and that
// there is little to learn.
func (c *calibration) short() bool {
	shape := linop.ShapeOf(c.network.Operator)
	return shape.Rows == 1 && shape.Cols <= 128
}

// steps returns how many the budget buys, at the given cost of one.
func (b budget) steps(c *calibration, cost float64) int {
	steps := max(1, int(b.work/cost))
	if c.short() {
		return min(steps, 15*b.trialSteps)
	}
	return steps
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
