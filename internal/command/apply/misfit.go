package apply

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// misfits counts the signals on which a network diverged: those that explain
// their measurement far worse than x = 0 would.
type misfits struct {
	network unroll.Network
	// bySize counts those that are far too large instead. That suits a network whose
	// data step always fits, and it needs no second pass over a large picture.
	bySize              bool
	total, count, first int
}

func (m *misfits) add(op linop.Operator, x, y *mat.Dense) {
	const tooLarge = 10
	rms := func(v []float64) float64 { return math.Sqrt(kernel.Dot(v, v) / float64(len(v))) }
	diverged := func(i int) bool {
		return rms(x.RawRowView(i)) > tooLarge*m.network.SignalRMS*max(1, rms(y.RawRowView(i))/m.network.MeasurementRMS)
	}
	count, length := y.Dims()
	if !m.bySize {
		predicted := blockop.Apply(op, x)
		floor := m.network.MeasurementRMS * math.Sqrt(float64(length)) // a residual below this is harmless, however small y is
		diverged = func(i int) bool {
			measured := y.RawRowView(i)
			return floats.Distance(predicted.RawRowView(i), measured, 2) > max(2*floats.Norm(measured, 2), floor)
		}
	}
	for i := range count {
		if m.total++; diverged(i) {
			if m.count++; m.count == 1 {
				m.first = m.total
			}
		}
	}
}

func (m *misfits) report(source string, warn func(string)) {
	if m.count > 0 {
		warn(fmt.Sprintf("warning: %s: the network diverged on %d of %d signals, first on signal %d: their results do not fit their measurements.\n"+
			"They are probably louder or denser than the training signals; train on some like them.", source, m.count, m.total, m.first))
	}
}
