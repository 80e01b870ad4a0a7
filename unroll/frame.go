package unroll

import "github.com/splista/splista/internal/engine"

// frame returns the change from the user's units to those that a valid network
// computes in.
func (n Network) frame() *engine.Frame {
	return engine.NewFrame(n.Operator, n.Basis == DCT, n.Weights, n.Noise.correction(), n.SignalRMS, n.MeasurementRMS)
}
