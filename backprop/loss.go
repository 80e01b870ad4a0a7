package backprop

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/quality"
)

// A seeder scores a network's estimates, and starts their backward pass. Each
// goroutine needs its own.
type seeder[T kernel.Float] struct {
	workspace *Workspace
	frame     *engine.Frame
	stage     *engine.Stage[T]
	residual  []float64
}

func newSeeder[T kernel.Float](w *Workspace, f *engine.Frame, rows int) *seeder[T] {
	_, n := f.Operator.Dims()
	return &seeder[T]{w, f, engine.NewStage[T](f, rows), make([]float64, n)}
}

// seed records the loss and the SNR of the last layer's output for example i, and
// sets r so that scale·r is the derivative of that loss by it. r has unit size,
// so that it neither overflows nor is flushed to zero, however small the error.
func (s *seeder[T]) seed(r, output []T, examples data.Pairs, i int) (scale float64) {
	x, estimate := s.frame.Scored(examples.X.RawRowView(i)), s.frame.Scored(s.stage.Samples(output))
	floats.SubTo(s.residual, estimate, x)
	squared, energy := kernel.Dot(s.residual, s.residual), kernel.Dot(x, x)
	loss, scale := squared/2, 1.0
	if s.workspace.loss == Log {
		// The floor keeps the loss finite for an exact estimate.
		floored := squared + energy*math.Pow(engine.Epsilon[T](), 2)
		loss, scale = math.Log(floored), 2/floored
		if energy == 0 {
			loss, scale = 0, 0
		}
	}
	s.workspace.result.Loss[i], s.workspace.result.SNR[i] = loss, quality.SNR(x, estimate)
	size := math.Sqrt(squared / float64(len(x)))
	if size == 0 {
		clear(r)
		return 0
	}
	s.stage.Pullback(r, s.residual, 1/size)
	return scale * size * s.frame.SignalUnit
}
