package unroll

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/parallel"
)

// Model is a network ready to run, from New or Load. It is immutable and safe for
// concurrent use.
type Model struct {
	network Network
	prepare func() (engine.Runner, error) // does its work once
	guard   func() guard                  // likewise
}

// New checks a network and prepares it to run, which for a large matrix, and
// most of all for VAMP, takes a while.
func New(n Network) (*Model, error) {
	m, err := newUnprepared(n)
	if err != nil {
		return nil, err
	}
	if _, err := m.prepare(); err != nil {
		return nil, err
	}
	return m, nil
}

// newUnprepared spends nothing on the size that an operator claims, until
// measurements of that size bear it out.
func newUnprepared(n Network) (*Model, error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	n = n.clone()
	n.Precision, n.Basis = cmp.Or(n.Precision, Float32), cmp.Or(n.Basis, Identity)
	return unchecked(n), nil
}

func unchecked(n Network) *Model {
	m := &Model{network: n}
	m.guard = sync.OnceValue(m.newGuard)
	m.prepare = sync.OnceValues(func() (engine.Runner, error) {
		if n.Precision == Float64 {
			return compile(n, kinds[n.Kind].float64)
		}
		return compile(n, kinds[n.Kind].float32)
	})
	return m
}

func compile[T kernel.Float](n Network, build builder[T]) (engine.Runner, error) {
	frame := n.frame()
	net, err := build(n, frame)
	if err != nil {
		return nil, err
	}
	return engine.NewRunner(frame, net), nil
}

func (n Network) clone() Network {
	n.Weights, n.Layers, n.Noise = slices.Clone(n.Weights), slices.Clone(n.Layers), n.Noise.clone()
	for t, l := range n.Layers {
		n.Layers[t].Bank = l.Bank.clone()
	}
	return n
}

// Network returns a copy of the model's description.
func (m *Model) Network() Network { return m.network.clone() }

// Apply recovers a signal from each row of y, on all cores. A signal's result
// does not depend on the other rows. One on which the network fails is rescued, as
// [Recovery] describes.
func (m *Model) Apply(ctx context.Context, y mat.Matrix) (*mat.Dense, error) {
	r, err := m.Recover(ctx, y, Handling{})
	return r.X, err
}

func (m *Model) checkMeasurements(y mat.Matrix) error {
	if dense, ok := y.(*mat.Dense); y == nil || ok && (dense == nil || dense.IsEmpty()) {
		return fault.Inputf("there are no measurements")
	}
	count, length := y.Dims()
	if want, _ := m.network.Operator.Dims(); length != want {
		return fault.Inputf("the measurements are %d×%d, but the model takes rows of length %d", count, length, want)
	}
	return nil
}

func (m *Model) explainNonFinite(y []float64) error {
	var largest float64
	for j, v := range y {
		if !numeric.Finite(v) {
			return fault.Inputf("element %d of a measurement is %g", j+1, v)
		}
		largest = max(largest, math.Abs(v))
	}
	return fault.Inputf("the network overflowed on a measurement that reaches %.3g; it was trained on an RMS of %.3g",
		largest, m.network.MeasurementRMS)
}

// SNRByLayer returns the mean SNR of the estimates after each layer, as
// data.SNR defines it. No signal is rescued.
func (m *Model) SNRByLayer(ctx context.Context, examples data.Pairs) ([]float64, error) {
	if err := examples.Validate(m.network.Operator); err != nil {
		return nil, err
	}
	runner, err := parallel.Await(ctx, m.prepare)
	if err != nil {
		return nil, err
	}
	return runner.SNR(ctx, examples.X, examples.Y, 0)
}
