package unroll

import (
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// WithOperator returns the same layers around another operator: the model's own
// at another size, from linop.Resize, or another mask. It fails if the size
// differs and the network has a parameter for each sample.
func (m *Model) WithOperator(op linop.Operator) (*Model, error) {
	n := m.Network()
	if op == nil {
		return nil, fault.Inputf("there is no operator")
	}
	if ability.Of(op).Complex != ability.Of(n.Operator).Complex {
		return nil, fault.Inputf("the operator must be complex where that of the model is, and only there")
	}
	if was, is := linop.ShapeOf(n.Operator), linop.ShapeOf(op); was != is && (n.Weights != nil || n.Linear != nil || !n.Noise.correction().AnySize()) {
		return nil, fault.Inputf("the model has learned each sample of signals of size %v, so it cannot take the size %v", was, is)
	}
	// A gradient step close to its limit would diverge where the norm is larger.
	if has := n.traits(); has.Step && !has.Bank {
		shorter := min(1, linop.SquaredNorm(n.Operator)/linop.SquaredNorm(op))
		for t := range n.Layers {
			n.Layers[t].Step *= shorter
			n.Layers[t].Threshold *= shorter
		}
	}
	n.Operator = op
	return newUnprepared(n)
}

// AtNoise returns the model for noise of standard deviation sigma. It treats
// measurements as the original treats them once scaled to its own noise. That
// suits the network's SigmaRange, and is a guess outside it.
func (m *Model) AtNoise(sigma float64) (*Model, error) {
	n := m.Network()
	factor := sigma / n.Sigma
	switch {
	case n.Sigma == 0:
		return nil, fault.Inputf("the model was trained without noise, so it cannot be set to a noise level")
	case !positive(factor):
		return nil, fault.Inputf("the noise level must be positive, not %g", sigma)
	}
	n.Sigma, n.SignalRMS, n.MeasurementRMS = sigma, factor*n.SignalRMS, factor*n.MeasurementRMS
	n.Misfit *= factor
	for t, l := range n.Layers {
		if l.Bank != nil {
			floats.Scale(factor, l.Bank.Thresholds)
		} else if n.traits().Step { // otherwise thresholds are in units of the noise already
			n.Layers[t].Threshold *= factor
		}
	}
	if l := n.Linear; l != nil {
		n.Linear = &Linear{floats.ScaleTo(make([]float64, len(l.Offset)), factor, l.Offset), l.Gain}
	}
	return newUnprepared(n)
}
