package blockop

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
)

// Beyond these sizes conjugate gradients beat a factorization.
const (
	maxDenseFactor = 2048
	maxBandTaps    = 128
	maxBandValues  = 1 << 25
)

// Gram gives the entries of HᵀH, for Cholesky.
type Gram struct {
	// Dense says that HᵀH has no band, so that its inverse costs no more than its factor.
	Dense bool
	reach int // entries further than this from the diagonal are zero
	// row sets dst[k] to the entry in row i and column columns[k] ≤ i.
	row func(dst []float64, i int, columns []int)
}

// NewGram returns HᵀH, or nil where it is too large to factor.
func NewGram(op linop.Operator) *Gram {
	_, n := op.Dims()
	switch can := ability.Of(op); {
	case can.Entries != nil && n <= maxDenseFactor:
		return DenseGram(gramMatrix(op, can.Entries))
	case can.Filter.Banded() && len(can.Filter.Taps) <= min(maxBandTaps, maxBandValues/n):
		return bandGram(can.Filter)
	case can.Selection != nil:
		return selectionGram(can.Selection.Keep)
	}
	return nil
}

// Fastest turns a 1-D convolution into its matrix where the signal is short and the
// kernel fills much of it. Products are then quicker, and HᵀH can be factored.
func Fastest(op linop.Operator) linop.Operator {
	const longestSignal = 512
	m, n := op.Dims()
	if f := ability.Of(op).Filter; f != nil && f.X.Rows == 1 && len(f.Taps) > max(maxBandTaps, n/2) && n <= longestSignal && m*n <= maxBandValues {
		if matrix, err := linop.NewDense(linop.Materialize(op)); err == nil {
			return matrix
		}
	}
	return op
}

// gramMatrix returns HᵀH, which is shared, for op's entries h. A training run and
// its baselines need it several times, and the model that results never again.
func gramMatrix(op linop.Operator, h *mat.Dense) *mat.Dense {
	return memo.Recent(op, "gram", func() *mat.Dense { return kernel.Product(h.T(), h) })
}

// DenseGram reads the lower triangle of a symmetric matrix.
func DenseGram(entries *mat.Dense) *Gram {
	n, _ := entries.Dims()
	return &Gram{Dense: true, reach: n - 1, row: func(dst []float64, i int, columns []int) {
		row := entries.RawRowView(i)
		for k, j := range columns {
			dst[k] = row[j]
		}
	}}
}

func selectionGram(keep []bool) *Gram {
	return &Gram{row: func(dst []float64, i int, _ []int) {
		if dst[0] = 0; keep == nil || keep[i] {
			dst[0] = 1
		}
	}}
}

// bandGram stores only the kernel's autocorrelation. Near the ends, where the
// mode may cut columns short, it computes entries on demand.
func bandGram(f *ability.Filter) *Gram {
	taps, m, skip := f.Taps, f.Y.Cols, f.Skip.Cols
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
	return &Gram{reach: len(taps) - 1, row: func(dst []float64, i int, columns []int) {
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
