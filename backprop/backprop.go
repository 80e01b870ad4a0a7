// Package backprop computes the gradient of the recovery error of an ISTA or
// FISTA network by its parameters, analytically and for many signals at once.
package backprop

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/unroll"
)

// Loss measures the error of one estimate x̂ of a signal x.
type Loss string

const (
	// Squared is ½‖x − x̂‖², the loss of the minimum mean squared error.
	Squared Loss = "squared"
	// Log is log‖x − x̂‖², whose mean is lowest where the mean SNR is highest.
	// An all-zero signal has no SNR, so its loss and gradient are zero.
	Log Loss = "log"
)

// Workspace evaluates one network at changing parameters θ, and keeps the
// memory for that. It uses all cores, and is not safe for concurrent use.
//
// θ is a flat vector, which Layers takes apart. It has no units: thresholds τ
// and steps γ are relative to τ₀ and γ₀, those of the network given to New.
type Workspace struct {
	network unroll.Network
	loss    Loss
	at      layout
	core    core
	result  Result
}

// core is the part of a workspace that depends on the precision.
type core interface {
	set(theta []float64)
	gradient(ctx context.Context, examples data.Pairs) error
	snr(ctx context.Context, examples data.Pairs) (float64, error)
}

// Result has an entry, or a row, for each example. Where a network diverges on
// an example, these are not finite.
type Result struct {
	Loss     []float64
	Gradient *mat.Dense // of Loss by θ
	SNR      []float64  // in dB; NaN for an all-zero signal
}

// New returns a workspace for an ISTA or FISTA network.
func New(n unroll.Network, loss Loss) (*Workspace, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	if n.Kind == unroll.VAMP {
		return nil, fault.Inputf("a vamp network is fitted in closed form and has no gradient")
	}
	if loss != Squared && loss != Log {
		return nil, fault.Inputf("unknown loss %q; use log or squared", loss)
	}
	n.Weights, n.Layers = slices.Clone(n.Weights), slices.Clone(n.Layers)
	w := &Workspace{network: n, loss: loss, at: layoutOf(n)}
	if n.Precision == unroll.Float64 {
		w.core = newBatcher[float64](w)
	} else {
		w.core = newBatcher[float32](w)
	}
	return w, nil
}

// Gradient returns each example's loss and gradient at theta. The result is
// valid until the next call, and does not depend on the number of cores.
func (w *Workspace) Gradient(ctx context.Context, theta []float64, examples data.Pairs) (Result, error) {
	if err := w.prepare(theta, examples); err != nil {
		return Result{}, err
	}
	if count, _ := examples.X.Dims(); count != len(w.result.Loss) {
		w.result = Result{make([]float64, count), mat.NewDense(count, len(theta), nil), make([]float64, count)}
	}
	err := w.core.gradient(ctx, examples)
	return w.result, err
}

// SNR returns the examples' mean SNR at theta, from a forward pass alone. It is
// −Inf if the network diverges on one of them.
func (w *Workspace) SNR(ctx context.Context, theta []float64, examples data.Pairs) (float64, error) {
	if err := w.prepare(theta, examples); err != nil {
		return 0, err
	}
	return w.core.snr(ctx, examples)
}

func (w *Workspace) prepare(theta []float64, examples data.Pairs) error {
	if err := w.checkLength(theta); err != nil {
		return err
	}
	if err := examples.Validate(w.network.Operator); err != nil {
		return err
	}
	w.core.set(theta)
	return nil
}

func (w *Workspace) checkLength(theta []float64) error {
	if len(theta) != w.at.len() {
		return fault.Inputf("%d parameters for a network that has %d", len(theta), w.at.len())
	}
	return nil
}
