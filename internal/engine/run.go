package engine

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/internal/parallel"
)

// inferenceRows is enough rows to hide the loading of a matrix behind the
// arithmetic, and few enough for a block to stay in cache.
const inferenceRows = 32

// Runner takes signals through a network, whatever its precision. It is safe
// for concurrent use.
type Runner interface {
	// Apply sets each row of x to the estimate from that row of y.
	Apply(ctx context.Context, x *mat.Dense, y mat.Matrix) error
	// SNR returns the mean SNR of the estimates of x after each layer, from the
	// given one on.
	SNR(ctx context.Context, x *mat.Dense, y mat.Matrix, from int) ([]float64, error)
}

type runner[T kernel.Float] struct {
	frame *Frame
	net   Network[T]
	// idle keeps workers between calls: fresh memory for a picture costs as much
	// as a layer.
	idle *memo.Pool[worker[T]]
}

type worker[T kernel.Float] struct {
	layout
	pass  Pass[T]
	stage *Stage[T]
}

// layout is the number of signals that a worker holds, and the number of cores
// that it spreads them over.
type layout struct{ rows, cores int }

// NewRunner returns the runner of a network in its frame.
func NewRunner[T kernel.Float](f *Frame, net Network[T]) Runner {
	return &runner[T]{f, net, memo.NewPool(func() *worker[T] { return new(worker[T]) })}
}

func (r *runner[T]) Apply(ctx context.Context, x *mat.Dense, y mat.Matrix) error {
	return r.run(ctx, y, r.net.Depth()-1, func(_, signal int, s *Stage[T], c []T) { s.SamplesTo(x.RawRowView(signal), c) })
}

func (r *runner[T]) SNR(ctx context.Context, x *mat.Dense, y mat.Matrix, from int) ([]float64, error) {
	snr := make([]float64, r.net.Depth()-from)
	scores := r.frame.NewScores(x, len(snr))
	err := r.run(ctx, y, from, func(layer, signal int, s *Stage[T], c []T) { scores.Record(layer-from, signal, s.Samples(c)) })
	for t := range snr {
		snr[t] = scores.Mean(t)
	}
	return snr, err
}

// run visits each signal's estimate after every layer from the given one on.
// Calls for different signals may be concurrent.
func (r *runner[T]) run(ctx context.Context, y mat.Matrix, from int, visit func(layer, signal int, s *Stage[T], c []T)) error {
	count, _ := y.Dims()
	split := r.frame.Split(count, inferenceRows)
	take := func(want layout, first, end int) {
		w := r.worker(want)
		defer r.idle.Put(w)
		w.pass.Start(w.stage.Measurements(y, first, end))
		for t := 0; t < r.net.Depth() && ctx.Err() == nil; t++ {
			x := w.pass.Layer(t)
			for i := 0; t >= from && i < x.Rows; i++ {
				visit(t, first+i, w.stage, x.Row(i))
			}
		}
	}
	if r.oneAtATime(count) {
		for i := 0; i < count && ctx.Err() == nil; i++ {
			take(layout{1, parallel.Workers()}, i, i+1)
		}
		return ctx.Err()
	}
	return parallel.For(ctx, split.Blocks(), func(_, block int) {
		first, end := split.Range(block)
		take(layout{split.Rows, 1}, first, end)
	})
}

// oneAtATime reports whether all cores should share each signal: when there are
// too few to go round, or holding one for each core would take much memory.
func (r *runner[T]) oneAtATime(count int) bool {
	const worthSharing, large = 1 << 15, 1 << 20
	_, n := r.frame.Operator.Dims()
	_, able := r.net.(WideNetwork[T])
	return able && (n >= large || n >= worthSharing && count < parallel.Workers())
}

func (r *runner[T]) worker(want layout) *worker[T] {
	w := r.idle.Get()
	switch {
	case w.layout == want:
	case want.cores > 1:
		*w = worker[T]{want, r.net.(WideNetwork[T]).NewWidePass(), NewStage[T](r.frame, 1)}
		w.stage.wide = true
	default:
		*w = worker[T]{want, r.net.NewPass(want.rows), NewStage[T](r.frame, want.rows)}
	}
	return w
}
