package backprop

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/unroll"
)

// tapedRows bounds the signals whose activations one core stores at a time.
const tapedRows = 16

// proximal is the core of an ISTA or FISTA network. It shares a batch of examples
// among the processor's cores.
type proximal[T kernel.Float] struct {
	*Workspace
	frame   *engine.Frame
	net     *engine.Proximal[T]
	phi     []*engine.Shrinkage[T] // one for each group of parameters
	split   engine.Split
	workers []*worker[T]
}

func newProximal[T kernel.Float](w *Workspace) (core, error) {
	n := w.network
	b := &proximal[T]{Workspace: w}
	b.frame = w.frame()
	b.net = engine.NewProximal[T](b.frame, w.at.schedule == 0, len(n.Layers), n.Layers[0].Step)
	splines := cubic.New(kernel.Grid(n.Layers[0].Spline.Knots()))
	for _, l := range n.Layers[:w.at.groups] {
		b.phi = append(b.phi, engine.NewShrinkage[T](splines, l.Spline.Coefficients()))
	}
	w.runner = engine.NewRunner(b.frame, b.net)
	return b, nil
}

func (*proximal[T]) group() int { return 1 }

func (*proximal[T]) shrinkages(p Layer, l unroll.Layer) {
	copy(p.Coefficients, l.Spline.Coefficients())
}

func (b *proximal[T]) withShrinkages(l unroll.Layer, p Layer) (_ unroll.Layer, err error) {
	l.Threshold *= math.Exp(p.LogThreshold[0])
	l.Spline, err = bspline.New(l.Spline.Knots(), b.effective(p.Coefficients))
	return l, err
}

// effective returns the coefficients that act: on magnitudes, their odd part.
func (b *proximal[T]) effective(c []float64) []float64 {
	if b.net.Complex {
		c = slices.Clone(c)
		cubic.KeepOdd(c)
	}
	return c
}

func (b *proximal[T]) set(theta []float64) {
	for t := range b.net.Layers {
		l, p := b.schedule(theta, t), b.at.layer(theta, t)
		if t < len(b.phi) {
			b.phi[t].SetCoefficients(b.effective(p.Coefficients))
		}
		b.net.SetLayer(t, b.phi[t%len(b.phi)], l.Threshold*math.Exp(p.LogThreshold[0]), l.Step, l.Momentum)
	}
}

func (b *proximal[T]) gradient(ctx context.Context, examples data.Pairs) error {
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

func (b *proximal[T]) newWorker() *worker[T] {
	rows, splines := b.split.Rows, b.phi[0].Basis
	_, n := b.frame.Operator.Dims()
	w := &worker[T]{
		net: b.net, at: b.at, pass: b.net.NewTapedPass(rows), seeder: newSeeder[T](b.Workspace, b.frame, rows),
		r: kernel.NewBlock[T](rows, n), next: kernel.NewBlock[T](rows, n), carry: kernel.NewBlock[T](rows, n),
		drained: make([]float64, 4*splines.Cells()), scale: make([]float64, rows),
	}
	for range rows {
		w.moments = append(w.moments, kernel.NewMoments[T](splines.Grid))
	}
	return w
}

// differentiate fills in the results of examples first to end−1.
func (b *proximal[T]) differentiate(w *worker[T], examples data.Pairs, first, end int) {
	w.pass.Start(w.stage.Measurements(examples.Y, first, end))
	var x kernel.Block[T]
	for t := range b.net.Depth() {
		x = w.pass.Layer(t)
	}
	engine.Resize(x.Rows, &w.r, &w.next, &w.carry)
	w.g = w.g[:0]
	for i := range x.Rows {
		w.scale[i] = w.seed(w.r.Row(i), x.Row(i), examples, first+i)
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
