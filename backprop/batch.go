package backprop

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/unroll"
)

// tapedRows bounds the signals whose activations one core stores at a time.
const tapedRows = 16

// batcher shares a batch of examples among the cores.
type batcher[T kernel.Float] struct {
	*Workspace
	frame   *engine.Frame
	net     *engine.Proximal[T]
	phi     []*engine.Shrinkage[T] // one for each group of parameters
	split   engine.Split
	workers []*worker[T]
}

func newBatcher[T kernel.Float](w *Workspace) *batcher[T] {
	n := w.network
	b := &batcher[T]{Workspace: w}
	b.frame = n.Frame()
	b.net = engine.NewProximal[T](b.frame, n.Kind == unroll.ISTA, len(n.Layers), n.Layers[0].Step)
	splines := cubic.New(kernel.Grid(n.Layers[0].Spline.Knots()))
	for _, p := range w.Layers(w.Parameters()) {
		b.phi = append(b.phi, engine.NewShrinkage[T](splines, p.Coefficients))
	}
	return b
}

func (b *batcher[T]) set(theta []float64) {
	for t := range b.net.Layers {
		if t < len(b.phi) {
			b.phi[t].SetCoefficients(b.at.layer(theta, t).Coefficients)
		}
		l := b.schedule(theta, t)
		b.net.SetLayer(t, b.phi[t%len(b.phi)], l.Threshold, l.Step, l.Momentum)
	}
}

func (b *batcher[T]) snr(ctx context.Context, examples data.Pairs) (float64, error) {
	scores := quality.NewScores(examples.X, 1)
	err := engine.Run(ctx, b.frame, b.net, examples.Y, b.net.Depth()-1, func(_, signal int, estimate []float64) {
		scores.Record(0, signal, estimate)
	})
	return scores.Mean(0), err
}

func (b *batcher[T]) gradient(ctx context.Context, examples data.Pairs) error {
	split := b.frame.Split(len(b.result.Loss), tapedRows)
	if split != b.split || len(b.workers) < parallel.Workers() {
		b.split, b.workers = split, make([]*worker[T], parallel.Workers())
	}
	return parallel.For(ctx, split.Blocks(), func(id, block int) {
		if b.workers[id] == nil {
			b.workers[id] = b.newWorker()
		}
		first, end := split.Range(block)
		b.differentiate(b.workers[id], examples, first, end)
	})
}

func (b *batcher[T]) newWorker() *worker[T] {
	rows, splines := b.split.Rows, b.phi[0].Basis
	_, n := b.frame.Operator.Dims()
	w := &worker[T]{
		net: b.net, at: b.at, pass: b.net.NewTapedPass(rows), stage: engine.NewStage[T](b.frame, rows),
		r: kernel.NewBlock[T](rows, n), next: kernel.NewBlock[T](rows, n), carry: kernel.NewBlock[T](rows, n),
		drained: make([]float64, 4*splines.Cells()), residual: make([]float64, n), scale: make([]float64, rows),
	}
	for range rows {
		w.moments = append(w.moments, kernel.NewMoments[T](splines.Grid))
	}
	return w
}

// differentiate fills in the results of examples first to end−1.
func (b *batcher[T]) differentiate(w *worker[T], examples data.Pairs, first, end int) {
	w.pass.Start(w.stage.Measurements(examples.Y, first, end))
	var x kernel.Block[T]
	for t := range b.net.Depth() {
		x = w.pass.Layer(t)
	}
	engine.Resize(x.Rows, &w.r, &w.next, &w.carry)
	w.g = w.g[:0]
	for i := range x.Rows {
		truth, estimate := examples.X.RawRowView(first+i), w.stage.Samples(x.Row(i))
		b.result.SNR[first+i] = quality.SNR(truth, estimate)
		b.result.Loss[first+i], w.scale[i] = b.seed(w, w.r.Row(i), estimate, truth)
		g := b.result.Gradient.RawRowView(first + i)
		clear(g)
		w.g = append(w.g, g)
	}
	if b.net.Plain {
		w.backwardISTA()
	} else {
		w.backwardFISTA()
	}
	for i, g := range w.g {
		floats.Scale(w.scale[i], g)
	}
}

// seed returns the loss of one estimate, and sets r so that scale·r is its
// derivative by the last layer's output. r has unit size, so that it neither
// overflows nor is flushed to zero, however small the error.
func (b *batcher[T]) seed(w *worker[T], r []T, estimate, x []float64) (loss, scale float64) {
	floats.SubTo(w.residual, estimate, x)
	squared, energy := kernel.Dot(w.residual, w.residual), kernel.Dot(x, x)
	loss, scale = squared/2, 1
	if b.loss == Log {
		// The floor keeps the loss finite for an exact estimate.
		floored := squared + energy*math.Pow(engine.Epsilon[T](), 2)
		loss, scale = math.Log(floored), 2/floored
		if energy == 0 {
			loss, scale = 0, 0
		}
	}
	size := math.Sqrt(squared / float64(len(x)))
	if size == 0 {
		clear(r)
		return loss, 0
	}
	w.stage.Pullback(r, w.residual, 1/size)
	return loss, scale * size * b.frame.SignalUnit
}
