// Package unroll holds networks that recover x from y = Hx + e by a fixed number
// of iterations of a classical algorithm, with a spline φ as the shrinkage.
//
// A Network describes one; New turns it into a Model, which applies it to
// measurements and saves it. Package learn trains them.
//
// Where the operator takes complex signals (see [linop.NewComplex]), φ shrinks their
// magnitudes and keeps their phases.
package unroll

import (
	"cmp"
	"math"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// Kind names the algorithm that a network unrolls. All but Filters start from
// x = 0, and Shrink is that of the current Layer.
type Kind string

const (
	// ISTA repeats one layer: x ← Shrink(x + γHᵀ(y − Hx)).
	ISTA Kind = "ista"
	// FISTA takes that step from x + m·(x − previous x), and gives each layer
	// its own spline, threshold, step and momentum.
	FISTA Kind = "fista"
	// VAMP alternates a Wiener estimate r, whose error has the standard
	// deviation w, with the denoiser x = w·Shrink(r/w). It needs the singular
	// value decomposition of H.
	VAMP Kind = "vamp"
	// Filters suits signals and images whose samples are not sparse. A layer takes
	// the step r = v + α(HᵀH + ρI)⁻¹Hᵀ(y − Hv) from v = x + m·(x − previous x),
	// and then shrinks the responses of r to the filters of its Bank.
	Filters Kind = "filters"
)

// Precision is the floating-point type that a network computes in.
type Precision string

// The precisions. Float32 is twice as fast, and limits the SNR to about 120 dB.
const (
	Float32 Precision = "float32"
	Float64 Precision = "float64"
)

// Basis is the orthonormal basis in which signals are sparse.
type Basis string

// The bases. With DCT a network shrinks cosine coefficients, but still returns
// samples.
const (
	Identity Basis = "identity"
	DCT      Basis = "dct"
)

// Layer holds the parameters of one iteration, in the units of H and x.
type Layer struct {
	// Spline is φ, the shrinkage for a threshold of 1.
	Spline *bspline.Spline
	// Threshold is τ, which scales φ. VAMP ignores it; by convention it is 1.
	Threshold float64
	// Step is γ, or α in a Filters network. VAMP has none.
	Step float64
	// Momentum is m. Only FISTA and Filters have one.
	Momentum float64
	// Bank takes the place of Spline and Threshold in a Filters network.
	Bank *Bank
}

// Shrink returns τ·φ(z/τ).
func (l Layer) Shrink(z float64) float64 { return l.Threshold * l.Spline.Value(z/l.Threshold) }

// Slope returns the derivative of Shrink.
func (l Layer) Slope(z float64) float64 { return l.Spline.Slope(z / l.Threshold) }

// Network describes an unrolled algorithm.
type Network struct {
	Kind      Kind
	Precision Precision // Float32 if empty
	Operator  linop.Operator
	Basis     Basis // Identity if empty
	// Weights, if not nil, holds a positive scale for each coefficient. The
	// layers then work on coefficient/weight, with H·basis·diag(Weights) as H.
	Weights []float64
	// Layers all have the same knots. Those of an ISTA network are copies of one
	// Layer, with one Spline.
	Layers []Layer
	// Linear, if not nil, is where a Filters network starts. Otherwise it starts
	// from a guess that suits the operator.
	Linear *Linear
	// Sparse says that the signals of a Filters network are zero at most samples, so
	// that a sparse solver can stand in where it fails. Other kinds take that for granted.
	Sparse bool
	// Misfit, if not zero, is the RMS of y − Hx that a Filters network seldom exceeds on
	// signals like those of its training. A result that misses by far more has failed.
	Misfit float64
	// Sigma is the standard deviation of the noise. VAMP uses it, and where it is
	// zero a Filters network ends with an exact step.
	Sigma float64
	// Noise is what the noise has besides, such as an offset. H and y above, Sigma
	// and MeasurementRMS are as its correction leaves them.
	Noise Noise
	// SigmaRange holds the least and the greatest noise that the network was
	// trained to serve, through [Model.AtNoise]. It is zero for a single level.
	SigmaRange [2]float64
	// Damping, in [0, 1), is the share of its previous input that a VAMP layer
	// keeps.
	Damping float64
	// SignalRMS and MeasurementRMS are the typical sizes of an element of x and
	// of y. The network computes in these units.
	SignalRMS, MeasurementRMS float64
}

// Validate reports the first thing that keeps the network from running.
func (n Network) Validate() error {
	if _, err := engine.TraitsOf(n.Kind); err != nil {
		return err
	}
	switch {
	case n.Precision != "" && n.Precision != Float32 && n.Precision != Float64:
		return fault.Inputf("unknown precision %q; use float32 or float64", n.Precision)
	case n.Basis != "" && n.Basis != Identity && n.Basis != DCT:
		return fault.Inputf("unknown basis %q; use identity or dct", n.Basis)
	case n.Operator == nil:
		return fault.Inputf("the network has no operator")
	case !positive(n.SignalRMS) || !positive(n.MeasurementRMS):
		return fault.Inputf("the RMS of signals and of measurements must be positive, not %g and %g", n.SignalRMS, n.MeasurementRMS)
	case n.Sigma != 0 && !positive(n.Sigma):
		return fault.Inputf("the noise level must be zero or positive, not %g", n.Sigma)
	case n.SigmaRange != [2]float64{} && !(n.Sigma > 0 && positive(n.SigmaRange[0]) && positive(n.SigmaRange[1]) && n.SigmaRange[0] <= n.SigmaRange[1]):
		return fault.Inputf("a range of noise from %g to %g around %g must be positive and rising", n.SigmaRange[0], n.SigmaRange[1], n.Sigma)
	case n.Misfit != 0 && !positive(n.Misfit):
		return fault.Inputf("the usual misfit must be zero or positive, not %g", n.Misfit)
	case !(n.Damping >= 0 && n.Damping < 1):
		return fault.Inputf("the damping must be at least 0 and below 1, not %g", n.Damping)
	}
	if err := cmp.Or(n.validateWeights(), n.Noise.validate(n.Operator)); err != nil {
		return err
	}
	if err := n.validateLayers(); err != nil {
		return err
	}
	return n.validateComplex()
}

func (n Network) validateWeights() error {
	if _, length := n.Operator.Dims(); n.Weights != nil && len(n.Weights) != length {
		return fault.Inputf("%d weights for signals of length %d", len(n.Weights), length)
	}
	for i, w := range n.Weights {
		if !positive(w) {
			return fault.Inputf("weight %d must be positive, not %g", i+1, w)
		}
	}
	return nil
}

func (n Network) validateLayers() error {
	if len(n.Layers) < 1 || len(n.Layers) > engine.MaxLayers {
		return fault.Inputf("%d layers; there must be from 1 to %d", len(n.Layers), engine.MaxLayers)
	}
	if err := kinds[n.Kind].layers.validate(n); err != nil {
		return err
	}
	has := n.traits()
	for t, l := range n.Layers {
		switch {
		case has.Step && !positive(l.Step):
			return fault.Inputf("the step of layer %d must be positive, not %g", t+1, l.Step)
		case !numeric.Finite(l.Momentum) || !has.Momentum && l.Momentum != 0:
			return fault.Inputf("layer %d of a %s network cannot have the momentum %g", t+1, n.Kind, l.Momentum)
		case has.Tied && l != n.Layers[0]:
			return fault.Inputf("layer %d is not a copy of the first, as it must be in an %s network", t+1, n.Kind)
		}
	}
	return nil
}

func positive(v float64) bool { return v > 0 && v <= math.MaxFloat64 }
