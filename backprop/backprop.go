// Package backprop computes the gradient of the recovery error of an ISTA, FISTA
// or Filters network by its parameters, analytically and for many signals at once.
package backprop

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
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
// θ is a flat vector, which Layers takes apart. It has no units: thresholds τ,
// steps γ and ρ are relative to τ₀, γ₀ and ρ₀, those of the network given to New.
type Workspace struct {
	network unroll.Network
	loss    Loss
	at      layout
	core    core
	runner  engine.Runner // of the network that the core sets
	result  Result
}

// core is the part of a workspace that depends on the kind and the precision.
type core interface {
	// shrinkages copies those of a layer to its parameters p, and withShrinkages
	// is the reverse.
	shrinkages(p Layer, l unroll.Layer)
	withShrinkages(l unroll.Layer, p Layer) (unroll.Layer, error)
	set(theta []float64)
	// group returns the number of examples that share a row of the gradient.
	group() int
	gradient(ctx context.Context, examples data.Pairs) error
}

// cores has a row for each kind of network that has a gradient.
var cores = map[unroll.Kind]struct {
	float32, float64 func(*Workspace) (core, error)
}{
	unroll.ISTA:    {newProximal[float32], newProximal[float64]},
	unroll.FISTA:   {newProximal[float32], newProximal[float64]},
	unroll.Filters: {newFilters[float32], newFilters[float64]},
}

// Result has an entry, or a row, for each example. Where a network diverges on
// an example, these are not finite.
//
// A Filters network has more parameters than a short signal has samples. So there
// a row of Gradient is the mean over [Workspace.Group] examples in a row.
type Result struct {
	Loss     []float64
	Gradient *mat.Dense // of Loss by θ
	SNR      []float64  // in dB; NaN for an all-zero signal
}

// New returns a workspace for a network of any kind but VAMP.
func New(n unroll.Network, loss Loss) (*Workspace, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	kind, differentiable := cores[n.Kind]
	if !differentiable {
		return nil, fault.Inputf("a %s network is fitted in closed form and has no gradient", n.Kind)
	}
	if loss != Squared && loss != Log {
		return nil, fault.Inputf("unknown loss %q; use log or squared", loss)
	}
	n.Weights, n.Layers = slices.Clone(n.Weights), slices.Clone(n.Layers)
	w := &Workspace{network: n, loss: loss, at: layoutOf(n)}
	newCore := kind.float32
	if n.Precision == unroll.Float64 {
		newCore = kind.float64
	}
	var err error
	if w.core, err = newCore(w); err != nil {
		return nil, err
	}
	return w, nil
}

func (w *Workspace) frame() *engine.Frame {
	n := w.network
	return engine.NewFrame(n.Operator, n.Basis == unroll.DCT, n.Weights, noise.Correction(n.Noise), n.SignalRMS, n.MeasurementRMS)
}

// Group returns the number of examples that share a row of a gradient.
func (w *Workspace) Group() int { return w.core.group() }

// Gradient returns each example's loss and gradient at theta. The result is
// valid until the next call, and does not depend on the number of cores.
func (w *Workspace) Gradient(ctx context.Context, theta []float64, examples data.Pairs) (Result, error) {
	if err := w.prepare(theta, examples); err != nil {
		return Result{}, err
	}
	if count, _ := examples.X.Dims(); count != len(w.result.Loss) {
		groups := engine.Split{Count: count, Rows: w.Group()}.Blocks()
		w.result = Result{make([]float64, count), mat.NewDense(groups, len(theta), nil), make([]float64, count)}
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
	snr, err := w.runner.SNR(ctx, examples.X, examples.Y, len(w.network.Layers)-1)
	return snr[0], err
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
