package apply

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/linop"
)

// misfits counts the signals on which a network diverged: those that explain
// their measurement far worse than x = 0 would.
type misfits struct {
	op           linop.Operator
	floor        float64 // a residual below this is harmless, however small y is
	count, first int
}

// add takes a block whose first signal has the given index.
func (m *misfits) add(first int, x, y *mat.Dense) {
	predicted := blockop.Apply(m.op, x)
	for i := range y.RawMatrix().Rows {
		measured := y.RawRowView(i)
		if floats.Distance(predicted.RawRowView(i), measured, 2) > max(2*floats.Norm(measured, 2), m.floor) {
			if m.count++; m.count == 1 {
				m.first = first + i
			}
		}
	}
}

func (m *misfits) report(total int, warn func(string)) {
	if m.count > 0 {
		warn(fmt.Sprintf("warning: the network diverged on %d of %d signals, first on signal %d: their results do not fit their measurements.\n"+
			"They are probably louder or denser than the training signals; train on some like them.", m.count, total, m.first+1))
	}
}
