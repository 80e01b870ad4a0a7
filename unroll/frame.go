package unroll

import (
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/linop"
)

// bases builds each basis for signals of length n. That of the samples
// themselves needs no operator.
var bases = map[Basis]func(n int) linop.Operator{
	"":       func(int) linop.Operator { return nil },
	Identity: func(int) linop.Operator { return nil },
	DCT:      func(n int) linop.Operator { return linop.NewDCT(n) },
}

// Frame returns the change from the user's units to those that a valid network
// computes in. It serves packages backprop and learn: its type is internal, and
// may change in any release.
func (n Network) Frame() *engine.Frame {
	_, length := n.Operator.Dims()
	return engine.Frame{
		Basis: bases[n.Basis](length), Weights: n.Weights,
		SignalUnit: n.SignalRMS, MeasurementUnit: n.MeasurementRMS,
	}.Around(n.Operator)
}
