package unroll

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
)

// validateComplex checks what shrinking magnitudes asks of valid layers.
func (n Network) validateComplex() error {
	if !ability.Of(n.Operator).Complex.X {
		return nil
	}
	if n.traits().Bank {
		return fault.Inputf("a %s network is for real signals, and these are complex; use vamp, fista or ista", n.Kind)
	}
	if re, im := kernel.Halves(n.Weights); !slices.Equal(re, im) {
		return fault.Inputf("the two parts of a complex coefficient must have the same weight")
	}
	for t, l := range n.Layers[:n.splineCount()] {
		c := l.Spline.Coefficients()
		tolerance := 1e-9 * floats.Norm(c, math.Inf(1))
		for k, v := range c {
			if math.Abs(v+c[len(c)-1-k]) > tolerance {
				return fault.Inputf("the spline of layer %d is not odd, as it must be to shrink magnitudes", t+1)
			}
		}
	}
	return nil
}
