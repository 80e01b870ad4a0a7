package layerview

import (
	"slices"

	"github.com/splista/splista/unroll"
)

// Scalar is a named number that goes with a shrinkage.
type Scalar struct {
	Name  string
	Scope Scope
	of    func(unroll.Network, Shrinkage) float64
}

// Scope is the part of a network that has one value of a scalar.
type Scope int

// The scopes.
const (
	PerNetwork Scope = iota
	PerLayer
	PerTable // each shrinkage, where a layer has several
)

var (
	threshold = Scalar{"threshold", PerLayer, func(_ unroll.Network, s Shrinkage) float64 { return s.Threshold }}
	step      = Scalar{"step", PerLayer, func(_ unroll.Network, s Shrinkage) float64 { return s.Step }}
	momentum  = Scalar{"momentum", PerLayer, func(_ unroll.Network, s Shrinkage) float64 { return s.Momentum }}
	sigma     = Scalar{"sigma", PerNetwork, func(n unroll.Network, _ Shrinkage) float64 { return n.Sigma }}
	damping   = Scalar{"damping", PerNetwork, func(n unroll.Network, _ Shrinkage) float64 { return n.Damping }}

	filterThreshold = Scalar{"threshold", PerTable, threshold.of}
	rho             = Scalar{"rho", PerLayer, func(_ unroll.Network, s Shrinkage) float64 { return s.Bank.Rho }}
	dilation        = Scalar{"dilation", PerLayer, func(_ unroll.Network, s Shrinkage) float64 { return float64(s.Bank.Dilation) }}
	medianThreshold = Scalar{"threshold", PerLayer, func(_ unroll.Network, s Shrinkage) float64 {
		return slices.Sorted(slices.Values(s.Bank.Thresholds))[len(s.Bank.Thresholds)/2]
	}}
)

// Value returns the scalar that goes with s.
func (v View) Value(scalar Scalar, s Shrinkage) float64 { return scalar.of(v.Network, s) }
