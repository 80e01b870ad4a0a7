package solve

import (
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// Beyond these sizes conjugate gradients beat a factorization.
const (
	maxDenseFactor = 2048
	maxBandTaps    = 128
	maxBandValues  = 1 << 25
)

// gram gives the entries of HᵀH.
type gram struct {
	dense bool
	reach int // entries further than this from the diagonal are zero
	// row sets dst[k] to the entry in row i and column columns[k] ≤ i.
	row func(dst []float64, i int, columns []int)
}

func newGram(op linop.Operator) *gram {
	_, n := op.Dims()
	switch op := op.(type) {
	case *linop.Dense:
		if n <= maxDenseFactor {
			return denseGram(op)
		}
	case *linop.Convolution:
		if taps := len(op.Kernel()); taps <= maxBandTaps && n*taps <= maxBandValues {
			return bandGram(op)
		}
	}
	return nil
}

func denseGram(op *linop.Dense) *gram {
	_, n := op.Dims()
	entries := kernel.Product(op.Matrix().T(), op.Matrix())
	return &gram{dense: true, reach: n - 1, row: func(dst []float64, i int, columns []int) {
		row := entries.RawRowView(i)
		for k, j := range columns {
			dst[k] = row[j]
		}
	}}
}

// bandGram stores only the kernel's autocorrelation. Near the ends, where the
// mode may cut columns short, it computes entries on demand.
func bandGram(op *linop.Convolution) *gram {
	taps := op.Kernel()
	m, n := op.Dims()
	skip := (n + len(taps) - 1 - m) / 2
	overlap := func(lag, from, to int) float64 {
		if to = min(to, len(taps)-lag); to <= from {
			return 0
		}
		return kernel.Dot(taps[from:to], taps[from+lag:to+lag])
	}
	autocorrelation := make([]float64, len(taps))
	for lag := range taps {
		autocorrelation[lag] = overlap(lag, 0, len(taps))
	}
	return &gram{reach: len(taps) - 1, row: func(dst []float64, i int, columns []int) {
		from, to := max(0, skip-i), m+skip-i // the taps that column i keeps
		for k, j := range columns {
			if from == 0 && to >= len(taps) {
				dst[k] = autocorrelation[i-j]
			} else {
				dst[k] = overlap(i-j, from, to)
			}
		}
	}}
}
