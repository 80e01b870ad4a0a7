package unroll

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memory"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/rescue"
)

// Handling adjusts [Model.Recover]. Its zero value does what [Model.Apply] does.
type Handling struct {
	// Missing takes NaN in y for a sample that was not measured.
	Missing bool
	// Baseline is as in [Noise], for a model that was trained without it. It is fitted
	// to each measurement, and taken out.
	Baseline int
	// NoRescue keeps what the layers give, however badly it fits.
	NoRescue bool
}

// Recovery holds recovered signals, one a row.
type Recovery struct {
	X *mat.Dense
	// Rescued lists the rows on which the network failed, as it may on measurements
	// unlike those of its training: louder or noisier, or with an offset or outliers.
	// They come from the network on the measurement cleaned and rescaled, or from a
	// sparse solver. The other rows are exactly what the layers gave.
	Rescued []int
}

// Recover is [Model.Apply] with a say in the handling, and a report of it.
func (m *Model) Recover(ctx context.Context, y mat.Matrix, h Handling) (r Recovery, err error) {
	if err := m.checkMeasurements(y); err != nil {
		return r, err
	}
	if h.Missing || h.Baseline != 0 {
		if y, err = m.clean(ctx, y, h); err != nil {
			return r, err
		}
	}
	if r.X, err = m.run(ctx, y); err == nil && !h.NoRescue {
		r.Rescued, err = m.review(ctx, r.X, y)
	}
	for i := 0; err == nil && i < r.X.RawMatrix().Rows; i++ {
		if sum := kernel.Sum(r.X.RawRowView(i)); !numeric.Finite(sum) {
			err = m.explainNonFinite(mat.Row(nil, i, y))
		}
	}
	if err != nil {
		return Recovery{}, err
	}
	return r, nil
}

// run returns what the layers give.
func (m *Model) run(ctx context.Context, y mat.Matrix) (*mat.Dense, error) {
	runner, err := parallel.Await(ctx, m.prepare)
	if err != nil {
		return nil, err
	}
	count, _ := y.Dims()
	_, n := m.network.Operator.Dims()
	x := mat.NewDense(count, n, memory.Zeros[float64](count*n))
	return x, runner.Apply(ctx, x, y)
}

// A guard works inside a model's frame, where signals are sparse and noise is white.
type guard struct {
	*rescue.Guard
	frame     *engine.Frame
	predictor func() rescue.Predictor // of a network with a linear start
}

func (m *Model) newGuard() guard {
	n, inner := m.network, m
	frame := n.frame()
	if frame.Operator != n.Operator || !n.Noise.correction().Idle() {
		n.Operator, n.Basis, n.Weights, n.Noise = frame.Operator, Identity, nil, Noise{}
		inner = unchecked(n)
	}
	run := func(ctx context.Context, y *mat.Dense) (*mat.Dense, error) { return inner.run(ctx, y) }
	return guard{rescue.NewGuard(rescue.Network{
		Operator: n.Operator, Sigma: n.realSigma(), RMS: n.MeasurementRMS, Pliant: n.traits().Bank, Misfit: n.Misfit, Run: run,
	}), frame, sync.OnceValue(func() rescue.Predictor { return rescue.NewPredictor(n.Operator, n.Linear.Gain) })}
}

// realSigma is the deviation of each real number of the noise.
func (n Network) realSigma() float64 { return n.Sigma * ability.NoiseShare(n.Operator) }

// review rescues the rows of x that need it.
func (m *Model) review(ctx context.Context, x *mat.Dense, y mat.Matrix) ([]int, error) {
	if m.network.traits().Bank {
		return m.reviewBank(ctx, x, y)
	}
	return m.reviewSparse(ctx, x, y)
}

func (m *Model) reviewSparse(ctx context.Context, x *mat.Dense, y mat.Matrix) ([]int, error) {
	g := m.guard()
	corrected, dense := y.(*mat.Dense)
	if g.frame.Noise != nil {
		corrected = g.frame.Noise.Measurements(y)
	} else if !dense {
		corrected = mat.DenseCopyOf(y)
	}
	if g.frame.Basis == nil && g.frame.Weights == nil {
		return g.Review(ctx, x, corrected)
	}
	count, n := x.Dims()
	c, stage := mat.NewDense(count, n, nil), engine.NewStage[float64](g.frame, 1)
	for i := range count {
		stage.Coefficients(c.RawRowView(i), x.RawRowView(i))
	}
	c.Scale(g.frame.SignalUnit, c)
	rescued, err := g.Review(ctx, c, corrected)
	for _, i := range rescued {
		floats.Scale(1/g.frame.SignalUnit, c.RawRowView(i))
		stage.SamplesTo(x.RawRowView(i), c.RawRowView(i))
	}
	return rescued, err
}

func oneRow(v []float64) *mat.Dense { return mat.NewDense(1, len(v), v) }
