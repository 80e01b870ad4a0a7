package mri

import (
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
)

// Picture returns m as a 16-bit grey picture, black at the least value and white
// at the greatest.
func Picture(m mat.Matrix) arrayfile.Stack {
	rows, cols := m.Dims()
	greys := make([]float64, rows*cols)
	if black, white := mat.Min(m), mat.Max(m); white > black {
		for i := range greys {
			greys[i] = (m.At(i/cols, i%cols) - black) / (white - black)
		}
	}
	return arrayfile.Stack{Signals: []arrayfile.Signal{{Rows: rows, Cols: cols, Channels: [][]float64{greys}}}}
}
