package unroll

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
)

// bases builds each basis for an operator's signals. That of the samples
// themselves needs no operator.
var bases = map[Basis]func(linop.Operator) linop.Operator{
	"":       func(linop.Operator) linop.Operator { return nil },
	Identity: func(linop.Operator) linop.Operator { return nil },
	DCT:      blockop.DCT,
}

// Frame returns the change from the user's units to those that a valid network
// computes in. It serves packages backprop and learn: its type is internal, and
// may change in any release.
func (n Network) Frame() *engine.Frame {
	if ability.Of(n.Operator).Entries == nil {
		return n.newFrame()
	}
	// The stages of a training, and a model at each level of noise, share one product
	// of H with the basis and the weights, and so all that is derived from it.
	name := sha256.Sum256(fmt.Appendln(nil, cmp.Or(n.Basis, Identity), n.Weights, n.Noise.digest()))
	return memo.Shared(n.Operator, string(name[:]), n.newFrame).InUnits(n.SignalRMS, n.MeasurementRMS)
}

func (n Network) newFrame() *engine.Frame {
	return engine.Frame{
		Basis: bases[n.Basis](n.Operator), Weights: slices.Clone(n.Weights),
		SignalUnit: n.SignalRMS, MeasurementUnit: n.MeasurementRMS, Noise: n.Noise.corrector(n.Operator),
	}.Around(n.Operator)
}
